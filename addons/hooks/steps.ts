// How hooks are run. The `hooks()` of both `hawser/addons` and `hawser/core` are made of these.

import type { CallInfo, HawserError, HawserRequest, Middleware } from '../../src/index.js';
import { isResponse } from '../kit/index.js';

/** What every hook is told. */
export interface HookState<Context = unknown> {
  request: HawserRequest<Context>;
  /** 0 for the first attempt. */
  retryCount: number;
}

/** What `afterResponse` is told. */
export type ResponseState<Context = unknown> = HookState<Context> & { response: Response };

/** What `beforeError` is told. */
export type ErrorState<Context = unknown> = HookState<Context> & {
  error: HawserError;
  response?: Response;
};

/** A function that may return a `Result` or nothing, at once or later. */
export type OneHook<State, Result> = (state: State) => Result | void | PromiseLike<Result | void>;

/** Inside `retry()`, so that `afterResponse` sees each attempt. */
export const ORDER = 10;

/** What a hook has made of a request: another one, a response, or the same. */
export async function runBefore<State extends HookState>(
  hook: ((state: State) => unknown) | undefined,
  state: State,
): Promise<HawserRequest | Response> {
  const result = (await hook?.(state)) as HawserRequest | Response | undefined;
  // An arrow function may return a value by accident, as from an assignment. What has no headers is ignored.
  return result?.headers ? result : state.request;
}

export const beforeSending =
  (hook: ((state: HookState) => unknown) | undefined): Middleware =>
  async (request, next) => {
    const result = await runBefore(hook, { request, retryCount: 0 });
    return isResponse(result) ? result : next(result);
  };

export type AfterResponse = (state: ResponseState, call: CallInfo) => unknown;

/** The `afterResponse` hooks that each call's request has passed, in the order of their addons. */
const passedBy = new WeakMap<CallInfo, Set<{ hook: AfterResponse | undefined }>>();

// Responses pass middleware from the inside out, which would run the hooks in reverse. So the middleware of
// the first `hooks()` runs those of them all, and the others only register their hook.
export function afterSending(hook: AfterResponse | undefined): Middleware {
  const own = { hook };
  return async (request, next, call) => {
    const passed = passedBy.get(call) ?? new Set();
    passedBy.set(call, passed.add(own));
    let response = await next(request);
    for (const { hook } of [...passed][0] === own ? passed : []) {
      const result = await hook?.({ request, retryCount: request.attempt, response }, call);
      if (isResponse(result)) response = result;
    }
    return response;
  };
}

/** Gives the error that a `beforeError` hook returns, or else the same. */
export async function runOnError(
  hook: ((state: ErrorState) => unknown) | undefined,
  error: HawserError,
): Promise<unknown> {
  const { request, response } = error as HawserError & { response?: Response };
  const result = await hook?.({ request, retryCount: request.attempt, error, response });
  // An error of any realm has a stack. A value that an arrow function returns by accident has none, and is ignored.
  return 'stack' in Object(result) ? result : error;
}
