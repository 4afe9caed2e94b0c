import { stop } from '../src/addon.js';
import { check, checkFunction, MAX_DELAY } from '../src/check.js';
import { FULL } from '../src/host/build.js';
import { discardAtEnd } from '../src/host/sweep.js';
import type {
  Addon,
  CallInfo,
  Client,
  HawserError,
  HawserRequest,
  Middleware,
  RetryState,
} from '../src/index.js';
import { lifetimeOf } from '../src/lifetime.js';
import { copyRequest } from '../src/request/request.js';
import { bodyOf, discard } from '../src/response/response.js';
import { runCallback } from './common/callbacks.js';
import { anObject, aNumber, aString, checkOptions, type Rule } from './common/options.js';
import { HOOKS_ORDER } from './common/orders.js';
import { ForceRetryError, type ForceRetryOptions, isForceRetryError } from './kit/force-retry.js';
import { isResponse } from './kit/responses.js';

export { ForceRetryError, type ForceRetryOptions, isForceRetryError, stop };

/** What every hook is told. */
export interface HookState<Context = unknown> {
  request: HawserRequest<Context>;
  /** 0 for the first attempt. */
  retryCount: number;
}

/** What `afterResponse` is told. */
type ResponseState<Context = unknown> = HookState<Context> & { response: Response };

/** What `beforeError` is told. */
type ErrorState<Context = unknown> = HookState<Context> & {
  error: HawserError;
  response?: Response | undefined;
};

/** A function that may return a `Result` or nothing, at once or later. */
type OneHook<State, Result> = (state: State) => Result | void | PromiseLike<Result | void>;

/** What `forceRetry` returns. */
export interface ForcedRetry {
  readonly forceRetry: ForceRetryOptions;
}

/** A function, or a list of them, that may return a `Result` or nothing, at once or later. */
export type Hook<State, Result> = OneHook<State, Result> | readonly OneHook<State, Result>[];

type InitHook = (state: { client: Client }) => Client<unknown> | void;

/** The hooks. They accumulate across derived clients, and run in the order added. */
export interface Hooks<Context = unknown> {
  /** Runs synchronously when a verb is called, and returns the client to send with. */
  init?: InitHook | readonly InitHook[] | undefined;
  /** Runs once per call. It may change the request, return another, or answer with a `Response`. */
  beforeRequest?: Hook<HookState<Context>, HawserRequest | Response> | undefined;
  /** Like `beforeRequest`, before each later attempt. It may also return `stop`. */
  beforeRetry?: Hook<RetryState<Context>, HawserRequest | Response | typeof stop> | undefined;
  /** Runs for each attempt's response. It may return another, or `forceRetry()`. */
  afterResponse?: Hook<ResponseState<Context>, Response | ForcedRetry> | undefined;
  /** Sees every Hawser error before the catchers do, and may return another. */
  beforeError?: Hook<ErrorState<Context>, Error> | undefined;
}

/** What `hooks()` adds to the type of a client. */
export interface WithHooks {
  errors?: { ForceRetryError: ForceRetryError };
}

const hookRule: Rule = (value, name) => [value].flat().map((hook) => checkFunction(hook, name));

const listOf = <T>(hook: T | readonly T[]): T[] => ([] as T[]).concat(hook);

/**
 * Runs your functions at fixed points of a call.
 * @example api.addon(hooks({ beforeRequest: ({ request }) => { request.headers['x-id'] = id(); } }))
 */
export function hooks<Context = unknown>(options: Hooks<Context>): Addon<WithHooks, Context> {
  const { init, beforeRequest, beforeRetry, afterResponse, beforeError } = checkOptions(
    'hooks',
    options as Hooks,
    {
      init: hookRule,
      beforeRequest: hookRule,
      beforeRetry: hookRule,
      afterResponse: hookRule,
      beforeError: hookRule,
    },
  );
  const addon: Addon = {
    name: 'hooks',
    accumulates: true,
    order: HOOKS_ORDER,
    middleware: {
      ...(beforeRequest && {
        async call(request, next) {
          const result = await runBefore(listOf(beforeRequest), { request, retryCount: 0 });
          return await (isResponse(result) ? result : next(result as HawserRequest));
        },
      }),
      ...(afterResponse && { retry: afterSending(listOf(afterResponse)) }),
    },
    init:
      init &&
      ((first) =>
        listOf(init).reduce(
          (client, hook) => (hook({ client }) as Client | undefined) ?? client,
          first,
        )),
    beforeRetry:
      beforeRetry &&
      ((state, call) => runCallback(state, call, () => runBefore(listOf(beforeRetry), state))),
    mapError: beforeError && ((error, call) => runOnError(listOf(beforeError), error, call)),
  };
  return addon as Addon<WithHooks>;
}

/**
 * Return this from `afterResponse` to retry whatever the status and the method. It counts against
 * the retry limit; past it, or with no `retry()` addon, the call rejects with `ForceRetryError`.
 */
export const forceRetry = (options: ForceRetryOptions = {}): ForcedRetry => ({
  forceRetry: checkOptions('forceRetry', options, {
    delay: aNumber(0, MAX_DELAY),
    code: aString,
    request: anObject,
  }),
});

/** Runs the hooks that come before a request. Each gets the request that the one before it left, checked. */
async function runBefore<State extends HookState>(
  list: ((state: State) => unknown)[],
  state: State,
): Promise<HawserRequest | Response | typeof stop> {
  let { request } = state;
  for (const [index, hook] of list.entries()) {
    // So that each hook finds the names of headers in lower case, whatever the one before it wrote.
    if (index) request = copyRequest(request);
    const result = await hook({ ...state, request });
    if (isResponse(result) || (result === stop && state.retryCount)) return result;
    // An arrow function may return a value by accident, as from an assignment. What is not an object is ignored.
    if (result && typeof result === 'object') {
      // A native `Request` has no members to spread.
      check(Object.hasOwn(result, 'url'), 'A request', 'like { ...request, url }');
      request = { ...request, ...result };
    }
  }
  return request;
}

type AfterHooks = ((state: ResponseState) => unknown)[];

/** The `afterResponse` hooks that each call's request has passed, in the order of their addons. */
const passedBy = /* @__PURE__ */ new WeakMap<CallInfo, AfterHooks[]>();

/**
 * Responses pass middleware from the inside out, which would run the hooks in reverse. So the middleware of
 * the first `hooks()` runs those of them all, and the others only register theirs.
 */
const afterSending =
  (own: AfterHooks): Middleware =>
  async (request, next, call) => {
    const passed = passedBy.get(call) ?? [];
    if (!passed.includes(own)) passed.push(own);
    passedBy.set(call, passed);
    let response = await next(request);
    if (passed[0] === own)
      for (const list of passed)
        for (const hook of list) response = await runAfter(hook, request, response, call);
    return response;
  };

/** The hook may read the body, force a retry, or replace the response. */
async function runAfter(
  hook: AfterHooks[0],
  request: HawserRequest,
  response: Response,
  call: CallInfo,
): Promise<Response> {
  const body = FULL ? bodyOf(response) : undefined;
  const result = await runCallback({ request, retryCount: request.attempt, response }, call, hook);
  const forced = (result as Partial<ForcedRetry> | undefined)?.forceRetry;
  if (forced) {
    discard(response);
    throw new ForceRetryError(request, response, forced);
  }
  if (!isResponse(result) || result === response) return response;
  if (FULL) discardAtEnd(lifetimeOf(request, call), response, body, result);
  return result;
}

/** Gives the error as the `beforeError` hooks leave it. */
async function runOnError(
  list: ((state: ErrorState) => unknown)[],
  error: unknown,
  call: CallInfo,
): Promise<unknown> {
  for (const hook of list) {
    if (!call.owns(error)) break;
    const { request, response } = error as HawserError & { response?: Response };
    const result = await hook({ request, retryCount: request.attempt, error, response });
    // An error of any realm has a stack. A value that an arrow function returns by accident has none, and is ignored.
    if ('stack' in Object(result)) error = result;
  }
  return error;
}
