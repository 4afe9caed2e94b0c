import {
  type CallInfo,
  type HawserRequest,
  type Middleware,
  type Next,
  TimeoutError,
} from '../../src/index.js';
import {
  abortableResponse,
  followRequest,
  ifArrived,
  Lifetime,
  readWhole,
  whenOver,
  withBody,
} from '../kit/index.js';
import { allowsMethod, type Policy } from './policy.js';

/** A policy, and the middleware that follows it. */
export interface Retrier extends Policy {
  middleware: Middleware;
}

/** Sends a request once. */
export function attempt(
  policy: Retrier,
  request: HawserRequest,
  next: Next,
  call: CallInfo,
  isLast: boolean,
): Promise<Response> {
  const mayRetry = !isLast && (policy.shouldRetry ?? allowsMethod(policy, request));
  const retried = mayRetry ? policy.statusCodes : [];
  if (policy.attemptTimeout) return fetchInTime(policy, request, next, call, retried);
  return mayRetry ? fetchWhole(policy, request, next, call, retried) : next(request);
}

/**
 * Sends a request. If a reader such as `.json()` waits, the body is read here, so that a dropped connection
 * can be retried.
 */
async function fetchWhole(
  { middleware, statusCodes }: Retrier,
  request: HawserRequest,
  next: Next,
  call: CallInfo,
  retried: readonly number[],
): Promise<Response> {
  const response = await next(request);
  const { maxBytes } = call.settings;
  const { status } = response;
  // A status that will be retried is not worth reading, even on a client that accepts it.
  const isWanted = call.buffering && call.accepts(response) && !retried.includes(status);
  const ready = isWanted ? ifArrived(response, request, call, maxBytes) : response;
  if (ready) return ready;

  const bytes = await readWhole(response, request, call);
  // `onRetry` and `shouldRetry` may read a failed response, so it needs a real body. So does every response
  // on `hawser/core`, which has no `handOver`.
  const isFinal = status < 400 && !statusCodes.includes(status);
  return (isFinal && call.handOver?.(middleware, response, bytes)) || withBody(response, bytes);
}

/**
 * Like `fetchWhole`, but fails with a `TimeoutError` after the attempt's timeout, or stops reading an error's
 * body then.
 */
async function fetchInTime(
  policy: Retrier,
  request: HawserRequest,
  next: Next,
  call: CallInfo,
  retried: readonly number[],
): Promise<Response> {
  const timeout = policy.attemptTimeout!;
  const attempt = new Lifetime(
    [],
    timeout,
    () => new TimeoutError(request, 'attemptTimeout', timeout),
  );
  const { signal } = attempt;
  // After a success the link stays, as the response may be still to be read.
  const unlink = followRequest(attempt, request, call);
  const timed = { ...request, signal };
  try {
    const response = await abortableResponse(
      fetchWhole(policy, timed, next, call, retried),
      signal,
    );
    if (!call.accepts(response)) return whenOver(response, timed, call, () => attempt.end());
    attempt.end();
    return response;
  } catch (error) {
    unlink();
    attempt.end();
    throw error;
  }
}
