import { stop } from '../../src/addon.js';
import { dateNow } from '../../src/host/frameworks/next.js';
import type { Addon, CallInfo, HawserRequest, Next, RetryState } from '../../src/index.js';
import { isStream } from '../../src/request/body-kinds.js';
import { copyRequest } from '../../src/request/request.js';
import { discard } from '../../src/response/response.js';
import { signalOf, withSignal } from '../../src/signals.js';
import { runCallback } from '../common/callbacks.js';
import { aBoolean } from '../common/options.js';
import { randomId } from '../common/random-id.js';
import { RETRIED_STATUSES } from '../common/statuses.js';
import { isForceRetryError } from '../kit/force-retry.js';
import { isResponse } from '../kit/responses.js';
import { wait } from '../kit/signals.js';
import { attempt } from './attempt.js';
import { checkRetryOptions, type RetryContext, type RetryOptions } from './options.js';
import { mayBeRunning, planRetry, type Policy, RETRIED_METHODS } from './policy.js';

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
  return addonOf({ statusCodes: RETRIED_STATUSES, ...checkRetryOptions(options as RetryOptions) });
}

const addonOf = (policy: Policy): Addon<WithRetry> & Pick<Policy, 'budget'> => ({
  name: 'retry',
  // `replicas()` draws on it too.
  budget: policy.budget,
  methods: {
    retry(changes = {}) {
      return this.addon(
        addonOf({ ...policy, ...checkRetryOptions(changes === false ? 0 : changes) }),
      );
    },
  },
  middleware: { retry: (request, next, call) => sendWithRetries(policy, request, next, call) },
});

async function sendWithRetries(
  policy: Policy,
  original: HawserRequest,
  next: Next,
  call: CallInfo,
): Promise<Response> {
  const { addons } = call.settings;
  const {
    limit = 2,
    methods = RETRIED_METHODS,
    statusCodes,
    idempotencyKey,
    budget,
    onRetry,
  } = policy;
  const signal = signalOf(original);
  const { idempotent } = original.context as RetryContext;
  // The compiler does not check the context, and the text 'false' would count as true.
  if (idempotent !== undefined) aBoolean(idempotent, 'context.idempotent');
  const needsKey =
    idempotencyKey && idempotent === undefined && /^(POST|PATCH)$/.test(original.method);
  const key = needsKey && (original.headers['idempotency-key'] ??= randomId());
  let isKeyInUse = false;
  budget?.recordCall();

  for (let request = original, retryCount = 1; ; retryCount++) {
    const isLast = retryCount > limit || idempotent === false;
    const isIdempotent =
      idempotent ?? (!!key || methods.some((method) => method.toUpperCase() === request.method));
    const state: RetryState = { request, retryCount };
    try {
      const mayRetry = !isLast && (policy.shouldRetry ?? isIdempotent);
      state.response = await attempt(policy, request, next, call, mayRetry);
    } catch (error) {
      if (signalOf(request)?.aborted || !call.owns(error)) throw error;
      state.error = error;
      if (isForceRetryError(error)) original = error.options.request ?? original;
    }

    const { response } = state;
    const isSuccess =
      response &&
      response.status < 400 &&
      call.accepts(response) &&
      !statusCodes.includes(response.status);
    if (isSuccess || isLast || isStream(original.body)) return outcomeOf(state);
    const delay = await runCallback(state, call, (shown) =>
      planRetry(policy, shown, isIdempotent, isKeyInUse),
    );
    isKeyInUse ||= !!idempotencyKey && !!request.headers['idempotency-key'] && mayBeRunning(state);
    if (delay === undefined || dateNow() + delay >= call.deadline || budget?.takeRetry() === false)
      return outcomeOf(state);

    let answer: Response | undefined;
    try {
      for (const addon of addons) addon.onRetry?.({ ...state, delay }, call);
      if (onRetry) await runCallback({ ...state, delay }, call, onRetry);
      // The response is kept through the wait only if an addon might yet make it the final one.
      if (!addons.some((addon) => !!addon.beforeRetry)) discard(response);
      await wait(delay, signal);

      request = copyRequest(withSignal(original, signal));
      request.attempt = retryCount;
      // A request given to `forceRetry` may have left the key behind.
      if (key) request.headers['idempotency-key'] ??= key;
      for (const addon of addons) {
        const step = await addon.beforeRetry?.({ ...state, request }, call);
        if (step === stop || isResponse(step))
          return (answer = step === stop ? outcomeOf(state) : step);
        request = step ?? request;
      }
    } finally {
      if (answer !== response) discard(response);
    }
  }
}

function outcomeOf({ response, error }: RetryState): Response {
  if (response) return response;
  throw error as Error;
}
