import type { CallInfo, HawserRequest, Next, RetryState } from '../../src/index.js';
import { discard, isResponse, stop } from '../kit/index.js';

/** How many milliseconds to wait before another attempt, or `undefined` if this one was the last. */
export type Plan = (state: RetryState) => Promise<number | undefined>;

/**
 * The loop of both `retry()`s. It tells the addons of each retry, and lets them steer it.
 * @param pause Waits between two attempts, and then gives a fresh copy of the request.
 */
export async function sendWithRetries(
  request: HawserRequest,
  next: Next,
  call: CallInfo,
  plan: Plan,
  pause: (delay: number, state: RetryState) => Promise<HawserRequest>,
): Promise<Response> {
  for (let retryCount = 1; ; retryCount++) {
    const state: RetryState = { request, retryCount };
    try {
      state.response = await next(request);
    } catch (error) {
      if (request.signal?.aborted || !call.owns(error)) throw error;
      state.error = error;
    }

    const delay = await plan(state);
    if (delay === undefined) return outcomeOf(state);
    for (const addon of call.settings.addons) addon.onRetry?.({ ...state, delay }, call);
    request = { ...(await pause(delay, state)), attempt: retryCount };

    for (const addon of call.settings.addons) {
      const result = await addon.beforeRetry?.({ ...state, request }, call);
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
