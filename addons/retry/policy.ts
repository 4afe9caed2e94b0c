import { unwatched } from '../../src/hosts/next.js';
import { isBlocked } from '../../src/http/failure.js';
import { MAX_SERVER_WAIT, serverWait, WAIT_HEADERS } from '../../src/http/server-wait.js';
import { isTransient, TRANSIENT_STATUSES } from '../../src/http/statuses.js';
import {
  type HawserRequest,
  isNetworkError,
  isTimeoutError,
  type RetryState,
} from '../../src/index.js';
import {
  aBoolean,
  aCount,
  aFunction,
  aListOf,
  aNumber,
  aString,
  check,
  checkNumber,
  checkOptions,
  isForceRetryError,
  MAX_DELAY,
} from '../kit/index.js';
import type { RetryBudget } from '../retry-budget.js';

/** Options of `retry()`. Times are in milliseconds. */
export interface RetryOptions<Context = unknown> {
  /**
   * The most retries after the first attempt.
   * @default 2
   */
  limit?: number | undefined;
  /**
   * The methods that are safe to repeat.
   * @default GET, HEAD, PUT, DELETE, OPTIONS, TRACE, QUERY
   */
  methods?: readonly string[] | undefined;
  /**
   * A 413 is retried only if it names a wait. A 403 that names one counts as a 429.
   * @default 408, 413, 429, 500, 502, 503, 504
   */
  statusCodes?: readonly number[] | undefined;
  /**
   * The backoff before a retry; `retryCount` is 1 for the first.
   * @default 300 ms, doubling
   */
  delay?: ((retryCount: number) => number) | undefined;
  /**
   * The longest backoff.
   * @default 30_000
   */
  backoffLimit?: number | undefined;
  /**
   * `true` waits for a random part of the backoff, and a function gives the wait itself.
   * @default true
   */
  jitter?: boolean | ((delay: number) => number) | undefined;
  /**
   * The statuses on which the server's own wait replaces the backoff.
   * @default any
   */
  afterStatusCodes?: readonly number[] | undefined;
  /**
   * The headers that may name that wait; the first that makes sense counts. A reset time counts only if
   * its quota is spent.
   * @default Retry-After-Ms, Retry-After, RateLimit, and the common reset headers
   */
  afterHeaders?: readonly string[] | undefined;
  /**
   * If the server asks for a longer wait, the retries end.
   * @default 60_000
   */
  maxRetryAfter?: number | undefined;
  /** A limit on each attempt. None by default. */
  attemptTimeout?: number | undefined;
  /**
   * Whether an attempt that ran into `attemptTimeout` is retried.
   * @default true
   */
  retryOnTimeout?: boolean | undefined;
  /** Decides on a failed attempt: `true`, `false`, or `undefined` for the default. */
  shouldRetry?:
    ((state: RetryState<Context>) => boolean | void | PromiseLike<boolean | void>) | undefined;
  /** Observes each retry, before its wait. */
  onRetry?: ((state: RetryState<Context> & { delay: number }) => unknown) | undefined;
  /**
   * Also retries POST and PATCH, with one `Idempotency-Key` on all attempts.
   * @default false
   */
  idempotencyKey?: boolean | undefined;
  /** A `retryBudget()`, which holds retries to a share of recent calls. None by default. */
  budget?: RetryBudget | undefined;
}

/**
 * What `retry()` reads from `.context()`.
 * @example api.context({ idempotent: true } satisfies RetryContext).post(search)
 */
export interface RetryContext {
  /**
   * Whether the request is safe to repeat, whatever `methods` and `idempotencyKey` say. `false` also
   * overrides `shouldRetry` and `forceRetry`.
   */
  idempotent?: boolean | undefined;
}

type Optional = 'afterStatusCodes' | 'attemptTimeout' | 'shouldRetry' | 'onRetry' | 'budget';
export type Policy = Required<Omit<RetryOptions, Optional>> & Pick<RetryOptions, Optional>;

const defaults = (): Policy => ({
  limit: 2,
  methods: ['GET', 'HEAD', 'PUT', 'DELETE', 'OPTIONS', 'TRACE', 'QUERY'],
  statusCodes: [413, ...TRANSIENT_STATUSES],
  delay: (retryCount) => 300 * 2 ** (retryCount - 1),
  backoffLimit: 30_000,
  jitter: true,
  afterHeaders: WAIT_HEADERS,
  maxRetryAfter: MAX_SERVER_WAIT,
  retryOnTimeout: true,
  idempotencyKey: false,
});

/** @param kept The policy whose values stay where the options name none. */
export function toPolicy(options: RetryOptions, kept = defaults()): Policy {
  const statuses = aListOf(aNumber(100, 999));
  const policy: Policy = {
    ...kept,
    ...checkOptions('retry', options, {
      limit: aCount(),
      methods: aListOf(aString),
      statusCodes: statuses,
      delay: aFunction,
      backoffLimit: aNumber(),
      jitter: (value, name) => typeof value === 'boolean' || aFunction(value, name),
      afterStatusCodes: statuses,
      afterHeaders: aListOf(aString),
      maxRetryAfter: aNumber(),
      attemptTimeout: aNumber(1, MAX_DELAY),
      retryOnTimeout: aBoolean,
      shouldRetry: aFunction,
      onRetry: aFunction,
      idempotencyKey: aBoolean,
      budget: (value, name) => check('takeRetry' in Object(value), name, 'a retryBudget()'),
    }),
  };
  return { ...policy, methods: policy.methods.map((method) => method.toUpperCase()) };
}

export function declaredIdempotent({ context }: HawserRequest): boolean | undefined {
  const { idempotent } = context as RetryContext;
  if (idempotent !== undefined) aBoolean(idempotent, 'context.idempotent');
  return idempotent;
}

export const needsKey = (policy: Policy, request: HawserRequest): boolean =>
  declaredIdempotent(request) === undefined &&
  policy.idempotencyKey &&
  (request.method === 'POST' || request.method === 'PATCH');

export const allowsMethod = (policy: Policy, request: HawserRequest): boolean =>
  declaredIdempotent(request) ??
  (needsKey(policy, request) || policy.methods.includes(request.method));

/** Whether the server may still be working on an attempt that has failed here. */
export const mayBeRunning = ({ response, error }: RetryState): boolean =>
  response
    ? response.status === 504
    : isTimeoutError(error) ||
      (isNetworkError(error) && !/^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN)$/.test(error.code ?? ''));

function askedWait(policy: Policy, response: Response | undefined): number | undefined {
  const counts = response && policy.afterStatusCodes?.includes(response.status) !== false;
  return counts ? serverWait(response, policy.afterHeaders) : undefined;
}

function isTransientFailure(
  policy: Policy,
  { response, error }: RetryState,
  namesWait: boolean,
): boolean {
  if (isBlocked(error)) return false;
  if (error?.isPassing) return true;
  if (!response) return isNetworkError(error) || (isTimeoutError(error) && policy.retryOnTimeout);
  return isTransient(response.status, namesWait, policy.statusCodes);
}

/**
 * How long to wait before retrying a failed attempt, or `undefined` if it is not to be retried.
 * @param isKeyInUse Whether an earlier attempt with this `Idempotency-Key` may still be running. A 409 is
 * then worth a retry.
 */
export async function planRetry(
  policy: Policy,
  state: RetryState,
  isKeyInUse: boolean,
): Promise<number | undefined> {
  const { request, response, error, retryCount } = state;
  const isForced = isForceRetryError(error);
  if (isForced && error.options.delay !== undefined) return error.options.delay;

  const asked = error?.retryAfter ?? askedWait(policy, isForced ? error.response : response);
  const maySucceed =
    isTransientFailure(policy, state, asked !== undefined) ||
    (isKeyInUse && response?.status === 409);
  const mayRepeat = error?.wasSent === false || allowsMethod(policy, request);
  const wanted = isForced || ((await policy.shouldRetry?.(state)) ?? (maySucceed && mayRepeat));
  if (!wanted || (asked ?? 0) > policy.maxRetryAfter) return undefined;
  return asked ?? backoff(policy, retryCount);
}

function backoff({ delay, backoffLimit, jitter }: Policy, retryCount: number): number {
  const full = Math.min(checkNumber(delay(retryCount), 'The result of delay'), backoffLimit);
  if (typeof jitter !== 'function') return jitter ? unwatched(Math.random) * full : full;
  return Math.min(checkNumber(jitter(full), 'The result of jitter'), backoffLimit);
}
