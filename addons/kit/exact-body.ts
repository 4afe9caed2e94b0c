import { check } from '../../src/check.js';
import { uploadError } from '../../src/host/uploads/hold.js';
import { bytesOf, readerOf, takeStream } from '../../src/host/uploads/read.js';
import type { HawserRequest } from '../../src/index.js';
import { isStream } from '../../src/request/body-kinds.js';
import { type Bytes, joinChunks } from '../../src/response/bytes.js';
import { abortable, onAbort, throwIfAborted } from '../../src/signals.js';
import { utf8 } from '../common/binary-string.js';
import { toParts } from '../common/body-parts.js';

/**
 * The bytes of a request's body, and the request that sends exactly those, with its content type set.
 * A stream is used up. Past `maxBytes` it rejects with a `RangeError`.
 */
export async function exactBody(
  given: HawserRequest,
  maxBytes: number,
): Promise<{ request: HawserRequest; bytes: Bytes }> {
  const headers = { ...given.headers };
  const body =
    typeof given.body === 'function'
      ? await abortable(given.body(headers), given.signal)
      : given.body;
  if (body == null) return { request: { ...given, headers, body }, bytes: new Uint8Array() };
  const checkSize = (size: number): void => {
    if (size > maxBytes)
      throw new RangeError(
        `The body must be at most ${maxBytes} bytes to be read ahead (maxBytes)`,
      );
  };

  let bytes: Bytes;
  if (isStream(body)) bytes = await readStream(body, given, checkSize);
  else {
    const { parts, type } = toParts(body);
    if (type) headers['content-type'] ??= type;
    const pieces = parts.map((part) => (typeof part === 'string' ? utf8(part) : part));
    checkSize(
      pieces.reduce((size, piece) => size + ('size' in piece ? piece.size : piece.length), 0),
    );
    // Bytes are copied, as their owner may change them.
    const read = async (piece: Uint8Array | Blob): Promise<Uint8Array> =>
      new Uint8Array('size' in piece ? await piece.arrayBuffer() : piece);
    bytes = joinChunks(await abortable(Promise.all(pieces.map(read)), given.signal));
  }
  if ('content-length' in headers) headers['content-length'] = String(bytes.length);
  // Text and blobs cannot change, so they go as they are.
  const isFixed = typeof body === 'string' || body instanceof Blob;
  return { request: { ...given, headers, body: isFixed ? body : bytes }, bytes };
}

async function readStream(
  body: ReadableStream | AsyncIterable<unknown>,
  request: HawserRequest,
  checkSize: (size: number) => void,
): Promise<Bytes> {
  const { signal, headers } = request;
  takeStream(body);
  const reader = readerOf(body);
  const release = onAbort(signal, () => reader.cancel());
  const read = (): ReturnType<typeof reader.read> =>
    abortable(reader.read(), signal).catch((cause: unknown) => {
      throwIfAborted(signal);
      throw uploadError(request, cause);
    });
  const chunks: Uint8Array[] = [];
  let size = 0;
  try {
    for await (const chunk of bytesOf(read, headers['content-length'])) {
      checkSize((size += chunk.length));
      // A generator may fill the same buffer again.
      chunks.push(chunk.slice());
    }
    // A stream that was cancelled just ends.
    throwIfAborted(signal);
    check(
      size === Number(headers['content-length'] ?? size),
      'A stream body',
      'as long as its Content-Length',
    );
  } catch (error) {
    reader.cancel();
    throw error;
  } finally {
    release();
  }
  return joinChunks(chunks);
}
