import {
  type Addon,
  type CallInfo,
  copyRequest,
  discard,
  type HawserRequest,
  isStream,
  type Next,
  type RetryState,
} from '../../src/index.js';
import { randomId } from '../http/random-id.js';
import { holding } from '../kit/holding.js';
import { isResponse } from '../kit/is-response.js';
import { lend } from '../kit/lend.js';
import { isForceRetryError, stop } from '../kit/retries.js';
import { wait } from '../kit/wait.js';
import { attempt, type Retrier } from './attempt.js';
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
 * Retries network errors, cut bodies and passing statuses, with backoff.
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
    middleware: (request, next, call) => sendWithRetries(retrier, request, next, call),
  };
  return {
    name: 'retry',
    isTidy: true,
    defaultMethods: {
      retry(changes = {}) {
        return this.addon(addonOf(toPolicy(toOptions(changes === false ? 0 : changes), policy)));
      },
    },
    middleware: { retry: retrier.middleware },
  };
}

async function sendWithRetries(
  policy: Retrier,
  original: HawserRequest,
  next: Next,
  call: CallInfo,
): Promise<Response> {
  const key = needsKey(policy, original) && (original.headers['idempotency-key'] ??= randomId());
  const limit = declaredIdempotent(original) === false ? 0 : policy.limit;
  const { signal } = original;
  let request = original;
  let isKeyInUse = false;
  policy.budget?.recordCall();

  for (let retryCount = 1; ; retryCount++) {
    const isLast = retryCount > limit;
    const state: RetryState = { request, retryCount };
    try {
      const response = await attempt(policy, request, next, call, isLast);
      const { status } = response;
      if (status < 400 && call.accepts(response) && !policy.statusCodes.includes(status)) {
        return response;
      }
      state.response = response;
    } catch (error) {
      if (signal?.aborted || !call.owns(error)) throw error;
      state.error = error;
      if (isForceRetryError(error)) original = error.options.request ?? original;
    }

    if (isLast || isStream(original.body)) return outcomeOf(state);
    const delay = await lend(state, call, () => planRetry(policy, state, isKeyInUse));
    isKeyInUse ||=
      policy.idempotencyKey && !!request.headers['idempotency-key'] && mayBeRunning(state);
    if (delay === undefined || Date.now() + delay >= call.deadline) return outcomeOf(state);
    if (policy.budget?.takeRetry() === false) return outcomeOf(state);
    const { addons } = call.settings;
    for (const addon of addons) addon.onRetry?.({ ...state, delay }, call);
    if (policy.onRetry) await lend({ ...state, delay }, call, policy.onRetry);

    // The response is kept through the wait only if an addon might yet make it the final one.
    const steerers = addons.filter((addon) => !!addon.beforeRetry);
    if (!steerers.length) discard(state.response);
    await holding(state.response, () => wait(delay, signal));

    request = { ...copyRequest(original), signal, attempt: retryCount };
    // A request given to `forceRetry` may have left the key behind.
    if (key) request.headers['idempotency-key'] ??= key;
    for (const addon of steerers) {
      const result = await holding(state.response, () =>
        addon.beforeRetry?.({ ...state, request }, call),
      );
      if (result === stop) return outcomeOf(state);
      if (isResponse(result)) {
        if (result !== state.response) discard(state.response);
        return result;
      }
      request = result ?? request;
    }
    discard(state.response);
  }
}

function outcomeOf({ response, error }: RetryState): Response {
  if (response) return response;
  throw error as Error;
}
