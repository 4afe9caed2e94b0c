import {
  type CallInfo,
  type HawserRequest,
  type Next,
  readBytes,
  TimeoutError,
  withBody,
} from '../../src/index.js';
import { ifArrived } from '../kit/arrived.js';
import { abortableResponse, Lifetime } from '../kit/core.js';
import { whenOver } from '../kit/when-over.js';

/** Sends a request and, if a buffering reader waits, reads the body here, where a cut can be retried. */
export const fetchWhole = (
  request: HawserRequest,
  next: Next,
  call: CallInfo,
  retried: readonly number[],
): Promise<Response> =>
  next(request).then((response) => {
    const { maxBytes } = call.settings;
    // A status that will be retried is not worth reading, even on a client that accepts it.
    const isWanted = call.buffering && call.accepts(response) && !retried.includes(response.status);
    if (!isWanted) return response;
    return (
      ifArrived(response, request, call, maxBytes) ??
      readBytes(response, request, maxBytes).then((bytes) => withBody(response, bytes))
    );
  });

/** Like `fetchWhole`, but fails with a `TimeoutError` after `timeout` milliseconds, or cuts an error's body then. */
export async function fetchInTime(
  request: HawserRequest,
  next: Next,
  call: CallInfo,
  retried: readonly number[],
  timeout: number,
): Promise<Response> {
  const attempt = new Lifetime(
    [],
    timeout,
    () => new TimeoutError(request, 'attemptTimeout', timeout),
  );
  const { signal } = attempt;
  // After a success the link stays, as a raw response is still to be read. It ends with the call's
  // own signal, which nothing else shares.
  const unlink = attempt.follow(request.signal);
  const timed = { ...request, signal };
  try {
    const response = await abortableResponse(fetchWhole(timed, next, call, retried), signal);
    if (!call.accepts(response)) return whenOver(response, timed, call, () => attempt.end());
    attempt.end();
    return response;
  } catch (error) {
    unlink();
    attempt.end();
    throw error;
  }
}
