import { Readable } from 'node:stream';
import { check } from '../../src/check.js';
import type { Hop } from '../../src/host/redirects/hop.js';
import { bytesOf, readerOf } from '../../src/host/uploads/read.js';
import { isStream } from '../../src/request/body-kinds.js';
import { toParts } from '../common/body-parts.js';
import { CONDITIONS } from '../common/conditions.js';
import type { Location } from './locate.js';

/** A request in the form that undici's `dispatch` takes. */
export interface Outgoing {
  origin: string;
  path: string;
  method: string;
  headers: Record<string, string>;
  body: string | Uint8Array | AsyncIterable<Uint8Array> | null;
  /** For how many milliseconds the server may be silent. 0 is no limit, and none leaves it to the dispatcher. */
  headersTimeout: number | undefined;
  bodyTimeout: number | undefined;
}

/** Adds what `fetch` would add: the default headers, and the body's type and length. */
export function toOutgoing(
  target: Location,
  hop: Hop,
  cache: string | undefined,
  silence: number | undefined,
): Outgoing {
  const encodings = target.origin.startsWith('https:') ? 'br, gzip, deflate' : 'gzip, deflate';
  const headers: Record<string, string> = {
    accept: '*/*',
    'user-agent': 'node',
    // A range counts the bytes as sent, which the caller could not use if they were compressed.
    'accept-encoding': 'range' in hop.headers ? 'identity' : encodings,
  };
  Object.assign(headers, hop.headers);
  const isConditional = Object.keys(hop.headers).some((name) => CONDITIONS.includes(name));
  // `fetch` asks the caches on the way to pass a conditional request on.
  if ((cache ?? 'default') === 'default' && isConditional) cache = 'no-store';
  if (cache === 'no-cache') headers['cache-control'] ??= 'max-age=0';
  if (cache === 'no-store' || cache === 'reload') {
    headers['cache-control'] ??= 'no-cache';
    headers.pragma ??= 'no-cache';
  }
  return {
    origin: target.origin,
    path: target.path,
    method: hop.method,
    headers,
    body: hop.body == null ? null : encodeBody(hop.body, headers),
    headersTimeout: silence,
    bodyTimeout: silence,
  };
}

/** The `Content-Length` to send, as undici works it out. */
export function contentLengthOf({ method, headers, body }: Outgoing): string | undefined {
  if (isStream(body)) return headers['content-length'];
  const size = Buffer.byteLength(body ?? '');
  return size || /^(POST|PUT|PATCH|QUERY|PROPFIND|PROPPATCH)$/.test(method) ? `${size}` : undefined;
}

function encodeBody(body: unknown, headers: Record<string, string>): Outgoing['body'] {
  if (isStream(body)) return toUploadStream(body, headers);
  if (typeof body === 'string' && headers['content-type']) return body;
  const { parts, type } = toParts(body);
  if (type) headers['content-type'] ??= type;
  const [only] = parts;
  if (parts.length === 1 && (typeof only === 'string' || ArrayBuffer.isView(only))) return only;

  const pieces = parts.map((part) => (typeof part === 'string' ? Buffer.from(part) : part));
  const size = pieces.reduce(
    (sum, piece) => sum + ('size' in piece ? piece.size : piece.length),
    0,
  );
  headers['content-length'] = String(size);
  return { [Symbol.asyncIterator]: () => readInTurn(pieces) };
}

/**
 * A stream of our own in front of the user's. undici destroys what it is given with the socket's error,
 * which would pass for a failure of the body, and cannot cancel an iterable in the middle of a read.
 */
function toUploadStream(
  body: ReadableStream | AsyncIterable<unknown>,
  headers: Record<string, string>,
): Readable {
  const source = body as Partial<Readable> & { _readableState?: { ended: boolean } };
  // What is left of it would go out as if it were whole.
  check(!Readable.isDisturbed(source as Readable), 'A stream body', 'unread');
  const holdsAllBytes =
    source._readableState?.ended && !source.readableObjectMode && !source.readableEncoding;
  if (holdsAllBytes) headers['content-length'] ??= String(source.readableLength);
  // A failure while the request waits for a connection is met by the first read.
  source.on?.('error', () => {});

  // Taken only when the request goes out: until then the stream is the user's.
  let reader: ReturnType<typeof readerOf> | undefined;
  let hasEnded = false;
  const bytes = bytesOf(() => (reader ??= readerOf(body)).read(), headers['content-length']);
  // This stream reads ahead, and a generator may fill the same buffer again.
  const mayReuse = !source.on && !('getReader' in body);
  const chunks: AsyncIterableIterator<Uint8Array> = {
    [Symbol.asyncIterator]: () => chunks,
    async next() {
      const result = await bytes.next();
      hasEnded = !!result.done;
      return mayReuse && !result.done ? { value: result.value.slice() } : result;
    },
    return() {
      if (!hasEnded) reader?.cancel();
      return Promise.resolve({ done: true, value: undefined });
    },
  };
  return Readable.from(chunks, { objectMode: false });
}

/** Reads each blob only as the socket takes it. */
async function* readInTurn(pieces: (Uint8Array | Blob)[]): AsyncGenerator<Uint8Array> {
  for (const piece of pieces) {
    if ('size' in piece) yield* piece.stream();
    else yield piece;
  }
}
