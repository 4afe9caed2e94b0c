import { check } from '../check.js';
import { type Bytes, joinChunks } from '../http/bodies.js';
import type { Content } from '../kernel/content.js';
import { isHawserError, TooLargeError } from '../kernel/errors.js';
import type { HawserRequest } from '../kernel/request.js';
import { ignore, throwIfAborted } from '../kernel/signals.js';
import type { CallInfo } from '../kernel/state.js';
import { Lifetime } from './lifetimes.js';
import { networkError } from './requests.js';
import { bodyOf, directBodyOf, nativeOf, withBody } from './responses.js';
import { abortable, isCutByAbort, onAbort } from './signals.js';

/** The bytes of a body that needs no reading: it has arrived whole, is within `maxBytes`, and is still unread. */
export function wholeOf(response: Response, maxBytes: number): Bytes | undefined {
  const whole = directBodyOf(response)?.whole as Bytes | undefined;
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
): Promise<Bytes> {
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
    throw isHawserError(error) ? error : networkError(request, error);
  } finally {
    release();
    // An abort overrides both the end and the error that it causes in the reader.
    throwIfAborted(signal);
  }
  return joinChunks(chunks);
}

/** How much of a refused status's body is read, and for how many milliseconds. */
export const MAX_ERROR_BYTES = 2 ** 20;
export const MAX_ERROR_WAIT = 2000;

function textOf(content: Content): string | undefined {
  try {
    return content.text() || undefined;
  } catch {
    // It is still compressed.
    return undefined;
  }
}

/**
 * Reads the body of a response that has failed, and gives what `parse` makes of it. A body that is slow,
 * huge, cut off or not as `parse` expects gives the text that arrived.
 */
export async function readErrorBody(
  response: Response,
  call: CallInfo,
  parse: (content: Content) => unknown,
): Promise<{ response: Response; data: unknown }> {
  const { request } = call;
  const reading = new Lifetime([call.lifetime.signal], MAX_ERROR_WAIT);
  const { signal } = reading;
  const chunks: Uint8Array[] = [];
  let data: unknown;
  try {
    const bytes = await readBytes(response, { ...request, signal }, MAX_ERROR_BYTES, chunks);
    // The catcher gets a response that it can still read, or pass on.
    response = withBody(response, request.method === 'HEAD' ? null : bytes);
    data = await abortable(parse(call.contentOf(request, response, bytes)), signal);
  } catch (error) {
    if (isCutByAbort(error, request)) throw error.cause;
    data = textOf(call.contentOf(request, response, joinChunks(chunks)));
  } finally {
    reading.end();
  }
  call.settings.signals.forEach(throwIfAborted);
  return { response: nativeOf(response), data };
}
