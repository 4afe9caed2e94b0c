import { isBlob, isStream, type SendableBody } from '../request/body-kinds.js';

/** About one connection alone (RFC 9110 sections 7.6.1 and 11.7.2). undici refuses most, as a network error. */
const HOP_HEADERS = [
  'expect',
  'keep-alive',
  'proxy-authorization',
  'proxy-connection',
  'transfer-encoding',
  'upgrade',
];

function sizeOf(body: SendableBody | undefined): number | undefined {
  if (body == null) return 0;
  if (typeof body === 'string') return new Blob([body]).size;
  if ('byteLength' in body) return body.byteLength;
  return isBlob(body) ? body.size : undefined;
}

/** Whether a body cannot be in the coding that its header names. */
function isUncompressed(body: SendableBody | undefined, coding: string): boolean {
  if (!body || !/gzip|deflate|br|zstd/i.test(coding)) return false;
  if (typeof body === 'string' || 'getAll' in body) return true;
  return (
    coding === 'gzip' &&
    ArrayBuffer.isView(body) &&
    new Uint8Array(body.buffer)[body.byteOffset] !== 0x1f
  );
}

/** Drops the headers that describe another message, as a server's incoming ones do if passed on. */
export function dropStaleFraming(
  headers: Record<string, string>,
  body: SendableBody | undefined,
  transport: { sendsAsIs?: boolean } | undefined,
): void {
  for (const name in headers) if (HOP_HEADERS.includes(name)) delete headers[name];
  const { connection, 'content-length': length, 'content-encoding': encoding } = headers;
  if (connection && !/^(close|keep-alive)$/i.test(connection)) delete headers.connection;
  if (length !== undefined && !isStream(body) && length !== String(sizeOf(body)))
    delete headers['content-length'];
  // A transport that says nothing of itself may be the one that compresses.
  const sendsAsIs = !transport || transport.sendsAsIs;
  if (encoding && sendsAsIs && isUncompressed(body, encoding)) delete headers['content-encoding'];
}

/** RFC 9113 section 8.3: the parts of a request line, in the form of headers. */
export const PSEUDO_HEADER = /^:(authority|method|path|protocol|scheme)$/;
