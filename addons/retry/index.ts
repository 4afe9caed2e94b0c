import { unwatched } from '../../src/hosts/next.js';
import type { Addon, CallInfo, HawserRequest, Next, RetryState } from '../../src/index.js';
import {
  copyRequest,
  discard,
  isForceRetryError,
  isStream,
  lend,
  randomId,
  wait,
} from '../kit/index.js';
import { attempt, type Retrier } from './attempt.js';
import { sendWithRetries } from './loop.js';
import {
  declaredIdempotent,
  mayBeRunning,
  needsKey,
  planRetry,
  type Policy,
  type RetryContext,
  type RetryOptions,
  toPolicy,
} from './policy.js';

export { retryBudget } from '../retry-budget.js';
export type { RetryContext, RetryOptions, RetryState };

/** The method that `retry()` adds. */
export interface RetryMethods<Context = unknown> {
  /**
   * Changes the number of retries, or some options, and keeps the others. `false` means no retries.
   * @example api.retry(5).get('/flaky')
   */
  retry(changes: number | false | RetryOptions<Context> | undefined): this;
}

/** What `retry()` adds to the type of a client. */
export interface WithRetry<Context = unknown> {
  methods?: RetryMethods<Context>;
}

/**
 * Repeats a request that failed for a temporary reason: a network error, a status such as 503, or a
 * connection that dropped while `.json()` was reading.
 * @param options The number of retries, or options.
 * @example api.addon(retry({ limit: 4, attemptTimeout: 2000 }))
 */
export function retry<Context = unknown>(
  options: number | RetryOptions<Context> = {},
): Addon<WithRetry<Context>, Context> {
  return addonOf(toPolicy(toOptions(options)));
}

const toOptions = (given: unknown): RetryOptions =>
  typeof given === 'number' ? { limit: given } : (given as RetryOptions);

function addonOf(policy: Policy): Addon<WithRetry> {
  const retrier: Retrier = {
    ...policy,
    middleware: (request, next, call) => sendByPolicy(retrier, request, next, call),
  };
  return {
    name: 'retry',
    defaultMethods: {
      retry(changes = {}) {
        return this.addon(addonOf(toPolicy(toOptions(changes === false ? 0 : changes), policy)));
      },
    },
    middleware: { retry: retrier.middleware },
  };
}

async function sendByPolicy(
  policy: Retrier,
  original: HawserRequest,
  next: Next,
  call: CallInfo,
): Promise<Response> {
  const key = needsKey(policy, original) && (original.headers['idempotency-key'] ??= randomId());
  const limit = declaredIdempotent(original) === false ? 0 : policy.limit;
  const { signal } = original;
  let attempts = 0;
  let isKeyInUse = false;
  /** The response of the failed attempt, while a retry is being planned. */
  let held: Response | undefined;
  policy.budget?.recordCall();

  const isSuccess = (response: Response): boolean =>
    response.status < 400 &&
    call.accepts(response) &&
    !policy.statusCodes.includes(response.status);

  async function plan(state: RetryState): Promise<number | undefined> {
    const { request, response, error } = state;
    if (isForceRetryError(error)) original = error.options.request ?? original;
    if ((response && isSuccess(response)) || attempts > limit || isStream(original.body)) return;
    held = response;
    const delay = await lend(state, call, () => planRetry(policy, state, isKeyInUse));
    isKeyInUse ||=
      policy.idempotencyKey && !!request.headers['idempotency-key'] && mayBeRunning(state);
    if (delay === undefined || unwatched(() => Date.now() + delay >= call.deadline)) return;
    return policy.budget?.takeRetry() === false ? undefined : delay;
  }

  async function pause(delay: number, state: RetryState): Promise<HawserRequest> {
    if (policy.onRetry) await lend({ ...state, delay }, call, policy.onRetry);
    // The response is kept through the wait only if an addon might yet make it the final one.
    if (!call.settings.addons.some((addon) => !!addon.beforeRetry)) discard(state.response);
    await wait(delay, signal);
    const request = { ...copyRequest(original), signal };
    // A request given to `forceRetry` may have left the key behind.
    if (key) request.headers['idempotency-key'] ??= key;
    return request;
  }

  const send: Next = (request) => attempt(policy, request, next, call, ++attempts > limit);
  try {
    return await sendWithRetries(original, send, call, plan, pause);
  } catch (error) {
    discard(held);
    throw error;
  }
}
