import type {
  Addon,
  CallInfo,
  Client,
  HawserError,
  HawserRequest,
  RetryState,
} from '../../src/index.js';
import {
  anObject,
  aNumber,
  aString,
  bodyOf,
  check,
  checkFunction,
  checkOptions,
  copyRequest,
  discard,
  discardAtEnd,
  ForceRetryError,
  type ForceRetryOptions,
  isForceRetryError,
  isResponse,
  lend,
  lifetimeOf,
  MAX_DELAY,
  type Rule,
  stop,
} from '../kit/index.js';
import {
  afterSending,
  beforeSending,
  type HookState,
  type OneHook,
  ORDER,
  type ResponseState,
  runOnError,
} from './steps.js';

export type { HookState };
export { ForceRetryError, type ForceRetryOptions, isForceRetryError, stop };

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
  afterResponse?:
    Hook<HookState<Context> & { response: Response }, Response | ForcedRetry> | undefined;
  /** Sees every Hawser error before the catchers do, and may return another. */
  beforeError?:
    | Hook<HookState<Context> & { error: HawserError; response?: Response | undefined }, Error>
    | undefined;
}

/** What `hooks()` adds to the type of a client. */
export interface WithHooks {
  errors?: { ForceRetryError: ForceRetryError };
}

const hookRule: Rule = (value, name) => [value].flat().map((hook) => checkFunction(hook, name));

const listOf = <T>(hook: T | readonly T[]): T[] => [hook].flat() as T[];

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
  const middleware: Addon['middleware'] = {};
  const addon: Addon = { name: 'hooks', accumulates: true, order: ORDER, middleware };

  if (init) {
    addon.init = (first) =>
      listOf(init).reduce(
        (client, hook) => (hook({ client }) as Client | undefined) ?? client,
        first,
      );
  }
  if (beforeRequest) {
    const list = listOf(beforeRequest);
    const before = beforeSending((state) => runEachBefore(list, state));
    middleware.call = Object.assign(before, { ignoresResponse: true });
  }
  if (beforeRetry) {
    const list = listOf(beforeRetry);
    addon.beforeRetry = (state, call) => lend(state, call, () => runEachBefore(list, state));
  }
  if (afterResponse) {
    const list = listOf(afterResponse);
    middleware.retry = afterSending((state, call) => runEachAfter(list, state, call));
  }
  if (beforeError) {
    const list = listOf(beforeError);
    addon.mapError = async (first, call) => {
      let error: unknown = first;
      for (const hook of list) if (call.owns(error)) error = await runOnError(hook, error);
      return error;
    };
  }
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
async function runEachBefore<State extends HookState>(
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
      const isRequest = 'url' in result && !('clone' in result);
      check(isRequest, "A hook's request", 'like { ...request, url }');
      request = { ...request, ...result } as HawserRequest;
    }
    check(!(Symbol.iterator in request.headers), "A hook's headers", 'in a plain object');
  }
  return request;
}

/** Runs the `afterResponse` hooks. Each may read the body, force a retry, or replace the response. Gives the replacement. */
async function runEachAfter(
  list: ((state: ResponseState) => unknown)[],
  state: ResponseState,
  call: CallInfo,
): Promise<Response | undefined> {
  const { request } = state;
  let { response } = state;
  for (const hook of list) {
    const body = bodyOf(response);
    const result = await lend({ ...state, response }, call, hook);
    const forced = (result as Partial<ForcedRetry> | undefined)?.forceRetry;
    if (forced) {
      discard(response);
      throw new ForceRetryError(request, response, forced);
    }
    if (!isResponse(result) || result === response) continue;
    discardAtEnd(lifetimeOf(request, call), response, body, result);
    response = result;
  }
  return response === state.response ? undefined : response;
}
