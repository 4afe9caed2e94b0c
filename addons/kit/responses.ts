import { type Bytes, discard } from '../../src/http/bodies.js';
import { isNetworkError } from '../../src/kernel/errors.js';
import type { HawserRequest } from '../../src/kernel/request.js';
import type { CallInfo } from '../../src/kernel/state.js';
import { readBytes, wholeOf } from '../../src/tools/reading.js';
import { withBody } from '../../src/tools/responses.js';
import { isAbort } from './signals.js';

/** The response to pass on, if its body has arrived whole within `maxBytes` and so needs no reading ahead. */
export function ifArrived(
  response: Response,
  { signal }: HawserRequest,
  call: CallInfo,
  maxBytes: number,
): Response | undefined {
  const whole = wholeOf(response, maxBytes);
  // Any other signal than the call's may abort once its owner has the response, and would spoil the body.
  return whole && (signal === call.lifetime.signal ? response : withBody(response, whole));
}

/**
 * Reads a body that `.json()` or the like waits for. A dropped connection then shows in your middleware,
 * which can send the request again.
 */
export async function readWhole(
  response: Response,
  request: HawserRequest,
  call: CallInfo,
): Promise<Bytes> {
  return readBytes(response, request, call.settings.maxBytes).catch((error: unknown) => {
    // Middleware further in may have aborted the request by a signal of its own. That is not a dropped connection.
    throw isNetworkError(error) && isAbort(error, request, call) ? error.cause : error;
  });
}

/** Tells a response from a request, or from data with a `status`, in any realm. */
export const isResponse = (value: unknown): value is Response =>
  typeof (value as Partial<Response> | undefined)?.status === 'number' &&
  typeof (value as Partial<Response>).headers?.get === 'function';

type Head = Pick<Response, 'status' | 'statusText' | 'headers' | 'url' | 'redirected'>;

/** A response as `fetch` would give it. The constructor alone can set no `url`, and not every status. */
export function makeResponse(head: Head, body: Uint8Array | null): Response {
  const ok = head.status >= 200 && head.status < 300;
  return withBody({ ...head, ok, type: 'basic' } as Response, body);
}

/** Does some work while holding a response. If the work fails, nobody will get the response, so it is discarded. */
export async function holding<T>(
  response: Response | undefined,
  work: () => T,
): Promise<Awaited<T>> {
  try {
    return await work();
  } catch (error) {
    discard(response);
    throw error;
  }
}
