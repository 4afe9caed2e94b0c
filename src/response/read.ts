import { check } from '../check.js';
import {
  isCutByAbort,
  isHawserError,
  isHostError,
  networkFailure,
  TooLargeError,
} from '../errors.js';
import { FULL } from '../host/build.js';
import { undecodedCoding } from '../host/codings.js';
import { nativeOf, wholeOf } from '../host/direct-body.js';
import { Lifetime } from '../lifetime.js';
import type { HawserRequest } from '../request/request.js';
import { abortable, ignore, onAbort, signalOf, throwIfAborted, withSignal } from '../signals.js';
import type { CallInfo, CallState } from '../state.js';
import { type Bytes, joinChunks } from './bytes.js';
import type { Content } from './content.js';
import { bodyOf, withBody } from './response.js';

/**
 * Reads a whole body, under the request's signal. Rejects with a `TooLargeError` past `maxBytes`
 * and a `NetworkError` if it is cut off; what had arrived by then is left in `chunks`.
 */
export const readBytes = async (
  response: Response,
  request: HawserRequest,
  maxBytes: number,
  chunks?: Uint8Array[],
): Promise<Bytes> => joinChunks(await readChunks(response, request, maxBytes, chunks));

async function readChunks(
  response: Response,
  request: HawserRequest,
  maxBytes: number,
  chunks: Uint8Array[] = [],
): Promise<Uint8Array[]> {
  const signal = signalOf(request);
  const body = bodyOf(response);
  check(
    !response.bodyUsed && !body?.locked,
    'The body',
    FULL ? 'unread; read a clone() elsewhere' : 'unread',
  );
  if (FULL) check(body ?? 'arrayBuffer' in response, 'The result of a transport', 'a Response');
  const reader = body?.getReader();
  const cancel = (): void => void reader?.cancel().catch(ignore);
  // A turn later: if a clone is cancelled before it has met the abort, Node's `fetch` leaves a rejection unhandled.
  const release = onAbort(signal, FULL ? () => void Promise.resolve().then(cancel) : cancel);
  let room = maxBytes;
  const add = (chunk: Uint8Array): void => {
    chunks.push(chunk.subarray(0, room));
    if ((room -= chunk.length) < 0) throw new TooLargeError(request, maxBytes);
  };
  try {
    if (FULL && !reader) add(new Uint8Array(await abortable(response.arrayBuffer(), signal)));
    else for (let chunk; (chunk = (await reader?.read())?.value);) add(chunk);
  } catch (error) {
    cancel();
    throw isHawserError(error) ? error : networkFailure(request, error);
  } finally {
    release();
    // An abort overrides both the end and the error that it causes in the reader.
    throwIfAborted(signal);
  }
  return chunks;
}

/** Reads the body for a reader such as `.json()`. */
export function readBody(
  response: Response,
  call: CallState,
): Uint8Array[] | Promise<Uint8Array[]> {
  // A reader that comes after the headers finds the call over, and gets a fresh deadline.
  if (call.lifetime.isOver) call.start();
  const { maxBytes } = call.settings;
  const whole = FULL && wholeOf(response, maxBytes);
  if (!whole) return readChunks(response, withSignal(call.mainRequest, call.signal), maxBytes);
  throwIfAborted(call.signal);
  // Taking the reader marks the body as used.
  bodyOf(response)?.getReader();
  return [whole];
}

/** How much of a refused status's body is read, and for how many milliseconds. */
export const MAX_ERROR_BYTES = 1_048_576;
export const MAX_ERROR_WAIT = 2000;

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
  const reading = new Lifetime([call.lifetime.lazySignal], MAX_ERROR_WAIT);
  const signal = reading.lazySignal;
  const chunks: Uint8Array[] = [];
  let data: unknown;
  try {
    const bytes = await readBytes(response, withSignal(request, signal), MAX_ERROR_BYTES, chunks);
    // The catcher gets a response that it can still read, or pass on.
    response = withBody(response, FULL && request.method === 'HEAD' ? null : bytes);
    data = await abortable(parse(call.contentOf(request, response, bytes)), signal);
  } catch (error) {
    if (isCutByAbort(error, request)) throw error.cause;
    if (FULL && isHostError(error)) throw error;
    const content = call.contentOf(request, response, joinChunks(chunks));
    if (!(FULL && undecodedCoding(response, content.bytes)))
      data = content.text({ strict: false }) || undefined;
  } finally {
    reading.end();
  }
  call.settings.signals.forEach(throwIfAborted);
  return { response: FULL ? nativeOf(response) : response, data };
}
