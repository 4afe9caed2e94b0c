import { checkNumber } from '../../src/check.js';
import { FULL } from '../../src/host/build.js';
import { isConnectFailure } from '../../src/host/failures.js';
import { random } from '../../src/host/frameworks/next.js';
import {
  isNetworkError,
  isTimeoutError,
  type NetworkError,
  type RetryState,
} from '../../src/index.js';
import { isLasting } from '../common/failures.js';
import { MAX_SERVER_WAIT, serverWait } from '../common/server-wait.js';
import { isTransient } from '../common/statuses.js';
import { isForceRetryError } from '../kit/force-retry.js';
import type { RetryOptions } from './options.js';

export const RETRIED_METHODS: readonly string[] = [
  'GET',
  'HEAD',
  'PUT',
  'DELETE',
  'OPTIONS',
  'TRACE',
  'QUERY',
];

/** The options, with the default of the one that several steps need. */
export type Policy = RetryOptions & { statusCodes: readonly number[] };

/** Whether the server may still be working on an attempt that has failed here. */
export const mayBeRunning = ({ response, error }: RetryState): boolean =>
  response
    ? response.status === 504
    : isTimeoutError(error) ||
      (!(FULL && isConnectFailure(error as NetworkError)) && isNetworkError(error));

/**
 * How long to wait before retrying a failed attempt, or `undefined` if it is not to be retried.
 * @param isIdempotent Whether the request is safe to repeat.
 * @param isKeyInUse Whether an earlier attempt with this `Idempotency-Key` may still be running. A 409 is
 * then worth a retry.
 */
export async function planRetry(
  policy: Policy,
  state: RetryState,
  isIdempotent: boolean,
  isKeyInUse: boolean,
): Promise<number | undefined> {
  const { response, error } = state;
  const forced = isForceRetryError(error) ? error : undefined;
  if (forced?.options.delay !== undefined) return forced.options.delay;

  const answer = response ?? forced?.response;
  const obeysWait = answer && policy.afterStatusCodes?.includes(answer.status) !== false;
  const asked =
    error?.retryAfter ?? (obeysWait ? serverWait(answer, policy.afterHeaders) : undefined);
  const maySucceed = response
    ? isTransient(response.status, asked !== undefined, policy.statusCodes) ||
      (isKeyInUse && response.status === 409)
    : !(FULL && isLasting(error)) &&
      (error!.isPassing ||
        isNetworkError(error) ||
        (isTimeoutError(error) && policy.retryOnTimeout !== false));
  const isWanted =
    forced ??
    (await policy.shouldRetry?.(state)) ??
    (maySucceed && (isIdempotent || error?.wasSent === false));
  if (isWanted && (asked ?? 0) <= (policy.maxRetryAfter ?? MAX_SERVER_WAIT))
    return asked ?? backoff(policy, state.retryCount);
}

function backoff(
  { delay, backoffLimit = 30_000, jitter = true }: Policy,
  retryCount: number,
): number {
  const capped = (ms: number, name: string): number =>
    Math.min(checkNumber(ms, `The result of ${name}`), backoffLimit);
  const full = capped(delay ? delay(retryCount) : 300 * 2 ** (retryCount - 1), 'delay');
  return typeof jitter === 'function'
    ? capped(jitter(full), 'jitter')
    : full * (jitter ? random() : 1);
}
