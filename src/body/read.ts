import { abortable, ignore, onAbort, throwIfAborted } from '../call/abort.js';
import type { HawserRequest } from '../call/request.js';
import { check } from '../check.js';
import { isHawserError, NetworkError, TooLargeError } from '../errors.js';
import { bodyOf, directBodyOf } from './response.js';

/** The result may be a view of memory that others share: copy it before handing it to a user. */
export function joinChunks(chunks: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  if (chunks.length === 1) return chunks[0] as Uint8Array<ArrayBuffer>;
  const bytes = new Uint8Array(chunks.reduce((size, chunk) => size + chunk.length, 0));
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.length;
  }
  return bytes;
}

/** The bytes of a body that needs no reading: it has arrived whole, is within `maxBytes`, and is still unread. */
export function wholeOf(response: Response, maxBytes: number): Uint8Array<ArrayBuffer> | undefined {
  const whole = directBodyOf(response)?.whole as Uint8Array<ArrayBuffer> | undefined;
  return whole && whole.length <= maxBytes ? whole : undefined;
}

/**
 * Reads a whole body, under the request's signal. Rejects with a `TooLargeError` past `maxBytes`
 * and a `NetworkError` if it is cut off; what had arrived by then is left in `chunks`.
 */
export async function readBytes(
  response: Response,
  request: HawserRequest,
  maxBytes: number,
  chunks: Uint8Array[] = [],
): Promise<Uint8Array<ArrayBuffer>> {
  const { signal } = request;
  const body = bodyOf(response);
  check(!response.bodyUsed && !body?.locked, 'The body', 'unread; read a clone() elsewhere');
  check(body ?? 'arrayBuffer' in response, 'The result of a transport', 'a Response');
  const reader = body?.getReader();
  const cancel = (): void => void reader?.cancel().catch(ignore);
  // A turn later: if a clone is cancelled before it has met the abort, Node's `fetch` leaves a rejection unhandled.
  const release = onAbort(signal, () => void Promise.resolve().then(cancel));
  let room = maxBytes;
  const add = (chunk: Uint8Array): void => {
    chunks.push(chunk.length > room ? chunk.subarray(0, room) : chunk);
    if ((room -= chunk.length) < 0) throw new TooLargeError(request, maxBytes);
  };
  try {
    if (!reader) add(new Uint8Array(await abortable(response.arrayBuffer(), signal)));
    else for (let chunk; (chunk = (await reader.read()).value);) add(chunk);
  } catch (error) {
    cancel();
    throw isHawserError(error) ? error : new NetworkError(request, error);
  } finally {
    release();
    // An abort overrides both the end and the error that it causes in the reader.
    throwIfAborted(signal);
  }
  return joinChunks(chunks);
}
