import { FULL } from '../../src/host/build.js';
import { isTimed, SILENCE_LIMIT, type Timed } from '../../src/host/silence.js';
import { type CallInfo, type HawserRequest, type Next, TimeoutError } from '../../src/index.js';
import { followRequest, Lifetime } from '../../src/lifetime.js';
import { discard } from '../../src/response/response.js';
import { abortable, withSignal } from '../../src/signals.js';
import { readWhole } from '../common/whole-body.js';
import { whenOver } from '../kit/when-over.js';
import type { Policy } from './policy.js';

/**
 * Sends a request once, within the attempt's timeout. If a reader such as `.json()` waits, the body is read
 * here, so that a dropped connection can be retried.
 */
export async function attempt(
  { attemptTimeout, statusCodes }: Policy,
  given: HawserRequest,
  next: Next,
  call: CallInfo,
  mayRetry: unknown,
): Promise<Response> {
  const send = async (request: HawserRequest): Promise<Response> => {
    const response = await next(request);
    // A status that will be retried is not worth reading, even on a client that accepts it.
    const isWorthReading = mayRetry ? !statusCodes.includes(response.status) : attemptTimeout;
    if (!isWorthReading || !call.buffering || !call.accepts(response)) return response;
    return await readWhole(response, request, call);
  };
  if (!attemptTimeout) return await send(given);

  if (FULL && attemptTimeout > SILENCE_LIMIT) (given.options as Timed)[isTimed] = true;
  const timed = new Lifetime(
    [],
    attemptTimeout,
    () => new TimeoutError(given, 'attemptTimeout', attemptTimeout),
  );
  // After a success the link stays, as the response may be still to be read.
  const unlink = followRequest(timed, given, call);
  const request = withSignal(given, timed.lazySignal);
  try {
    const response = await abortable(send(request), timed.lazySignal, discard);
    // In the small build, an error's body has only its own limit of 2 s.
    if (FULL && !call.accepts(response))
      return whenOver(response, request, call, () => timed.end());
    timed.end();
    return response;
  } catch (error) {
    unlink();
    timed.end();
    throw error;
  }
}
