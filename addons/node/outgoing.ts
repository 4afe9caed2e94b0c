import { randomUUID } from 'node:crypto';
import { Readable } from 'node:stream';
import type { ReadableStream as WebStream } from 'node:stream/web';
import { isStream } from '../../src/index.js';
import type { Hop } from '../support/redirect.js';

/** A request in the form that undici's `dispatch` takes. */
export interface Outgoing {
  origin: string;
  path: string;
  method: string;
  headers: Record<string, string>;
  body: string | Uint8Array | AsyncIterable<unknown> | null;
  headersTimeout: 0;
  bodyTimeout: 0;
}

/** Adds what `fetch` would add: the default headers, and the body's type and length. */
export function toOutgoing(target: URL, hop: Hop, cache: RequestCache | undefined): Outgoing {
  const encodings = target.protocol === 'https:' ? 'br, gzip, deflate' : 'gzip, deflate';
  const headers: Record<string, string> = {
    accept: '*/*',
    'user-agent': 'node',
    // A range counts the bytes as sent, which the caller could not use if they were compressed.
    'accept-encoding': 'range' in hop.headers ? 'identity' : encodings,
    ...hop.headers,
  };
  if (cache === 'no-cache') headers['cache-control'] ??= 'max-age=0';
  if (cache === 'no-store' || cache === 'reload') {
    headers['cache-control'] ??= 'no-cache';
    headers.pragma ??= 'no-cache';
  }
  return {
    origin: target.origin,
    path: target.pathname + target.search,
    method: hop.method,
    headers,
    body: hop.body == null ? null : encodeBody(hop.body, headers),
    // The call's own timeout is the only one, whatever the dispatcher's defaults.
    headersTimeout: 0,
    bodyTimeout: 0,
  };
}

function encodeBody(body: unknown, headers: Record<string, string>): Outgoing['body'] {
  if (typeof body === 'string') {
    headers['content-type'] ??= 'text/plain;charset=UTF-8';
    return body;
  }
  if (ArrayBuffer.isView(body)) return Buffer.from(body.buffer, body.byteOffset, body.byteLength);
  // As a Node stream, a web stream is cancelled when the request is, even in the middle of a read.
  if (isStream(body)) return 'getReader' in body ? Readable.fromWeb(body as WebStream) : body;

  switch (Object.prototype.toString.call(body).slice(8, -1)) {
    case 'ArrayBuffer':
      return Buffer.from(body as ArrayBuffer);
    case 'URLSearchParams':
      headers['content-type'] ??= 'application/x-www-form-urlencoded;charset=UTF-8';
      return (body as URLSearchParams).toString();
    case 'Blob':
    case 'File':
      if ((body as Blob).type) headers['content-type'] ??= (body as Blob).type;
      return streamParts([body as Blob], headers);
    case 'FormData': {
      const boundary = `----hawser-${randomUUID()}`;
      headers['content-type'] ??= `multipart/form-data; boundary=${boundary}`;
      return streamParts(multipart(body as FormData, boundary), headers);
    }
    default:
      return encodeBody(String(body), headers);
  }
}

type Part = Buffer | Blob;

/** Sends parts with their total length, reading each blob only as the socket takes it. */
function streamParts(parts: Part[], headers: Record<string, string>): AsyncIterable<Uint8Array> {
  const size = parts.reduce((sum, part) => sum + ('size' in part ? part.size : part.length), 0);
  headers['content-length'] = String(size);
  return (async function* () {
    for (const part of parts) {
      if ('size' in part) yield* part.stream();
      else yield part;
    }
  })();
}

const normalizeLines = (text: string): string => text.replace(/\r\n?|\n/g, '\r\n');
const quote = (text: string): string => `"${text.replace(/["\r\n]/g, encodeURIComponent)}"`;

// HTML's multipart encoding. `new Response(form)` does the same, but keeps the length to itself,
// and many servers refuse an upload without one.
function multipart(form: FormData, boundary: string): Part[] {
  const parts = [...form].flatMap(([name, value]): Part[] => {
    const head = `--${boundary}\r\nContent-Disposition: form-data; name=${quote(normalizeLines(name))}`;
    if (typeof value === 'string')
      return [Buffer.from(`${head}\r\n\r\n${normalizeLines(value)}\r\n`)];
    const filename = value.name ? `; filename=${quote(value.name)}` : '';
    const type = `Content-Type: ${value.type || 'application/octet-stream'}`;
    return [Buffer.from(`${head}${filename}\r\n${type}\r\n\r\n`), value, Buffer.from('\r\n')];
  });
  return [...parts, Buffer.from(`--${boundary}--\r\n`)];
}
