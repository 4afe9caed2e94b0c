import { isConnectFailure } from '../../src/host/failures.js';
import {
  type CallInfo,
  type HawserError,
  type HawserRequest,
  isNetworkError,
  isTimeoutError,
  type Middleware,
  type Next,
} from '../../src/index.js';
import { isStream } from '../../src/request/body-kinds.js';
import { isBlocked } from '../common/failures.js';
import { sendHop } from '../common/hops.js';
import { mayOverlap } from '../common/idempotent.js';
import { isServerFailure, TRANSIENT_STATUSES } from '../common/statuses.js';
import { watchQueue } from '../common/transport-queue.js';
import { readWhole } from '../common/whole-body.js';
import type { Replica } from './replica.js';

/**
 * A key in the context. Its value counts the requests that have gone to the transport for one replica,
 * redirects included.
 */
const hopsKey = Symbol.for('hawser.replicaHops');

/**
 * A class and not an object literal, whose `count` Rollup would take for a constant, and then drop the checks of it.
 */
class Hops {
  count = 0;
}

/**
 * Counts requests, next to the transport. A write that was redirected has been sent, even if the next
 * connection fails. So each of a write's redirects must be seen, unless a browser hides them.
 */
export const countHops: Middleware = (request, next) => {
  const hops = request.context[hopsKey] as Hops | undefined;
  if (!hops) return next(request);
  const send: Next = (hop) => (hops.count++, next(hop));
  return mayOverlap(request) || globalThis.location ? send(request) : sendHop(request, send);
};

const isServersFault = (error: HawserError): boolean =>
  isNetworkError(error)
    ? !error.uploadFailed && !isBlocked(error)
    : isTimeoutError(error) && !!error.isPassing;

/** How a request to one replica went, and whether another may get it now. */
export type Result = { mayMove: boolean; wasSent: boolean } & (
  { response: Response; error?: undefined } | { response?: undefined; error: HawserError }
);

/** Sends a request to one replica, and tells that how it went. An abort, or an exception from user code, rejects. */
export async function tryReplica(
  replica: Replica,
  request: HawserRequest,
  next: Next,
  call: CallInfo,
  isLast: boolean,
): Promise<Result> {
  const mayRepeat = mayOverlap(request) && !isStream(request.body);
  const hops = new Hops();
  const report = replica.use();
  const counted = {
    ...request,
    options: { ...request.options },
    context: { ...request.context, [hopsKey]: hops },
  };
  let startedAt = performance.now();
  const { isHealthy } = replica;
  let isWithdrawn = false;
  watchQueue(counted, call, (isQueued) => {
    startedAt = isQueued ? Infinity : performance.now();
    // The replica has failed while this request waited for a connection to it.
    const mayMove = !isLast && hops.count === 1 && !isStream(request.body);
    return (isWithdrawn = !isQueued && mayMove && isHealthy && !replica.isHealthy);
  });
  try {
    let response = await next(counted);
    const isTransient = TRANSIENT_STATUSES.includes(response.status);
    if (!isTransient && mayRepeat && !isLast && call.buffering && call.accepts(response)) {
      response = await readWhole(response, request, call);
    }
    report(isServerFailure(response.status) ? 'refusing' : 'healthy');
    return { response, mayMove: isTransient && mayRepeat, wasSent: true };
  } catch (error) {
    if (request.signal?.aborted || !call.owns(error)) {
      // A replica that has used up most of a timeout is as good as down.
      const hadTime = isTimeoutError(error) && performance.now() - startedAt >= error.timeout / 2;
      report(hadTime && hops.count ? 'unreachable' : undefined);
      throw error;
    }
    const hasFailed = isServersFault(error);
    report(hasFailed ? 'unreachable' : undefined);
    // An open circuit or a full queue has held it back.
    if (isWithdrawn || (!hops.count && !isNetworkError(error)))
      return { error, mayMove: true, wasSent: false };
    const wasSent = hops.count !== 1 || !isConnectFailure(error);
    const mayMove = hasFailed && (mayRepeat || (!wasSent && !isStream(request.body)));
    return { error, mayMove, wasSent };
  }
}
