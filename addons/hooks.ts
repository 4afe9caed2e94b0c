import {
  type Addon,
  bodyOf,
  type CallInfo,
  check,
  checkFunction,
  type Client,
  copyRequest,
  discard,
  type HawserError,
  type HawserRequest,
  MAX_DELAY,
  type Middleware,
  type RetryState,
} from '../src/index.js';
import { andThen, dropAtEnd, lifetimeOf, type Soon } from './kit/core.js';
import { isResponse } from './kit/is-response.js';
import { lend } from './kit/lend.js';
import { aNumber, anObject, aString, checkOptions, type Rule } from './kit/options.js';
import { ForceRetryError, type ForceRetryOptions, isForceRetryError, stop } from './kit/retries.js';
import { ORDER } from './order.js';

export { ForceRetryError, type ForceRetryOptions, isForceRetryError, stop };

/** What every hook is told. */
export interface HookState<Context = unknown> {
  request: HawserRequest<Context>;
  /** 0 for the first attempt. */
  retryCount: number;
}

/** What `forceRetry` returns. */
export interface ForcedRetry {
  readonly forceRetry: ForceRetryOptions;
}

/** A function, or a list of them, that may return a `Result` or nothing, at once or later. */
export type Hook<State, Result> =
  | ((state: State) => Result | void | PromiseLike<Result | void>)
  | readonly ((state: State) => Result | void | PromiseLike<Result | void>)[];

type InitHook = (state: { client: Client }) => Client<unknown> | void;

/** The hooks. They accumulate across derived clients, and run in the order added. */
export interface Hooks<Context = unknown> {
  /** Runs synchronously when a verb is called, and returns the client to send with. */
  init?: InitHook | readonly InitHook[];
  /** Runs once per call. It may change the request, return another, or answer with a `Response`. */
  beforeRequest?: Hook<HookState<Context>, HawserRequest | Response>;
  /** Like `beforeRequest`, before each later attempt. It may also return `stop`. */
  beforeRetry?: Hook<RetryState<Context>, HawserRequest | Response | typeof stop>;
  /** Runs for each attempt's response. It may return another, or `forceRetry()`. */
  afterResponse?: Hook<HookState<Context> & { response: Response }, Response | ForcedRetry>;
  /** Sees every Hawser error before the catchers do, and may return another. */
  beforeError?: Hook<HookState<Context> & { error: HawserError; response?: Response }, Error>;
}

/** What `hooks()` adds to the type of a client. */
export interface WithHooks {
  errors?: { ForceRetryError: ForceRetryError };
}

type AfterResponse = (state: HookState & { response: Response }) => unknown;

/** The `afterResponse` hooks of each `hooks()`, by its middleware. */
const afterResponseOf = new WeakMap<Middleware, AfterResponse[]>();

const hookRule: Rule = (value, name) => [value].flat().map((hook) => checkFunction(hook, name));

const listOf = <T>(hook: T | readonly T[] | undefined): T[] => [hook ?? []].flat() as T[];

// Tells an error, of any realm, from the stray value of an arrow function such as a logger's.
const isError = (value: unknown): boolean => value instanceof Error || 'stack' in Object(value);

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
  const addon: Addon = {
    name: 'hooks',
    accumulates: true,
    isTidy: true,
    order: ORDER.hooks,
    middleware,
  };

  if (init) {
    addon.init = (first) =>
      listOf(init).reduce(
        (client, hook) => (hook({ client }) as Client | undefined) ?? client,
        first,
      );
  }
  if (beforeRequest) {
    const list = listOf(beforeRequest);
    const before: Middleware = (request, next) =>
      andThen(runBefore(list, { request, retryCount: 0 }), (result) =>
        isResponse(result) ? result : next(result as HawserRequest),
      ) as Promise<Response>;
    middleware.call = Object.assign(before, { ignoresResponse: true });
  }
  if (beforeRetry) {
    addon.beforeRetry = (state, call) =>
      lend(state, call, () => runBefore(listOf(beforeRetry), state));
  }
  if (afterResponse) {
    const list = listOf(afterResponse);
    afterResponseOf.set((middleware.retry = runAfter(list)), list);
  }
  if (beforeError) {
    addon.mapError = async (first, call) => {
      let error: unknown = first;
      for (const hook of listOf(beforeError)) {
        if (!call.owns(error)) break;
        const { request, response } = error as HawserError & { response?: Response };
        const result = await hook({ request, retryCount: request.attempt, error, response });
        if (isError(result)) error = result;
      }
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

type Step = HawserRequest | Response | typeof stop;

function runBefore<State extends HookState>(
  list: ((state: State) => unknown)[],
  state: State,
  index = 0,
): Soon<Step> {
  const hook = list[index];
  if (!hook) return state.request;
  // So that each hook finds the names of headers in lower case, whatever the one before it wrote.
  const own = index ? { ...state, request: copyRequest(state.request) } : state;
  let { request } = own;
  return andThen(hook(own), (result): Soon<Step> => {
    if (isResponse(result) || (result === stop && state.retryCount)) return result;
    // Anything but an object is the stray value of an arrow function, such as an assignment's.
    if (result && typeof result === 'object') {
      check(
        'url' in result && !('clone' in result),
        "A hook's request",
        'like { ...request, url }',
      );
      request = { ...request, ...result } as HawserRequest;
    }
    check(!(Symbol.iterator in request.headers), "A hook's headers", 'in a plain object');
    return list[index + 1] ? runBefore(list, { ...state, request }, index + 1) : request;
  });
}

/** The `afterResponse` hooks of all a client's addons, worked out once. */
const listsByClient = new WeakMap<readonly Addon[], AfterResponse[][]>();

function listsOf(addons: readonly Addon[]): AfterResponse[][] {
  let lists = listsByClient.get(addons);
  if (!lists) {
    lists = addons.map(
      ({ middleware }) => afterResponseOf.get(middleware?.retry as Middleware) ?? [],
    );
    listsByClient.set(addons, (lists = lists.filter((list) => list.length)));
  }
  return lists;
}

// Responses pass middleware from the inside out, which would run the hooks in reverse. So the
// middleware of the first `hooks()` runs those of them all, and the others step aside.
const runAfter =
  (own: AfterResponse[]): Middleware =>
  (request, next, call) => {
    const lists = listsOf(call.settings.addons);
    if (lists[0] !== own) return next(request);
    const list = lists.length > 1 ? lists.flat() : own;
    return next(request).then((response) => runFrom(0, list, request, response, call));
  };

function runFrom(
  index: number,
  list: AfterResponse[],
  request: HawserRequest,
  response: Response,
  call: CallInfo,
): Soon<Response> {
  const hook = list[index];
  if (!hook) return response;
  const body = bodyOf(response);
  return andThen(lend({ request, retryCount: request.attempt, response }, call, hook), (result) => {
    const forced = (result as Partial<ForcedRetry> | undefined)?.forceRetry;
    if (forced) {
      discard(response);
      throw new ForceRetryError(request, response, forced);
    }
    const isReplaced = isResponse(result) && result !== response;
    if (isReplaced) dropAtEnd(lifetimeOf(request, call), response, body, result);
    return runFrom(index + 1, list, request, isReplaced ? result : response, call);
  });
}
