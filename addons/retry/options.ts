import { check, MAX_DELAY } from '../../src/check.js';
import type { RetryState } from '../../src/index.js';
import {
  aBoolean,
  aCount,
  aFunction,
  aListOf,
  aNumber,
  aString,
  checkOptions,
} from '../common/options.js';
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

/** Checks the options of `retry()`, or the number that stands for them. */
export function checkRetryOptions(given: number | RetryOptions): RetryOptions {
  return checkOptions('retry', typeof given === 'number' ? { limit: given } : given, {
    limit: aCount(),
    methods: aListOf(aString),
    statusCodes: aListOf(aNumber(100, 999)),
    delay: aFunction,
    backoffLimit: aNumber(),
    jitter: (value, name) => typeof value === 'boolean' || aFunction(value, name),
    afterStatusCodes: aListOf(aNumber(100, 999)),
    afterHeaders: aListOf(aString),
    maxRetryAfter: aNumber(),
    attemptTimeout: aNumber(1, MAX_DELAY),
    retryOnTimeout: aBoolean,
    shouldRetry: aFunction,
    onRetry: aFunction,
    idempotencyKey: aBoolean,
    budget: (value, name) => check('takeRetry' in Object(value), name, 'a retryBudget()'),
  });
}
