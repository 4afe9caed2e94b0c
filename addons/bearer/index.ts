import { check, MAX_DELAY } from '../../src/check.js';
import type { Addon, CallInfo, Extensions, HawserRequest, Next } from '../../src/index.js';
import { isUnresolved } from '../../src/request/url.js';
import { signalOf, withSignal } from '../../src/signals.js';
import { runCallback } from '../common/callbacks.js';
import { aFunction, aNumber, aString, checkOptions } from '../common/options.js';
import { forget, type Forgetful } from '../common/sign-in.js';
import { isOwnOrigin, mayResend } from '../kit/credentials.js';
import { Owners } from './owners.js';
import { Refreshes } from './refreshes.js';
import { Refusal } from './refusal.js';

type MaybeToken = string | null | undefined;

/** Options of `bearer()`. */
export interface BearerOptions<Context = unknown> {
  /** The token, or a function that is asked for it on each attempt. */
  token?:
    | string
    | ((request: HawserRequest<Context>) => MaybeToken | PromiseLike<MaybeToken>)
    | undefined;
  /**
   * Gets a new token in place of one that was refused, stores it where the `token` function finds it, and gives it.
   * It gives `null` if the user is signed out.
   */
  refresh?:
    | ((rejected: {
        token: string | undefined;
        request: HawserRequest<Context>;
      }) => string | null | PromiseLike<string | null>)
    | undefined;
  /**
   * Whether a response says that the token has expired; `undefined` for the default. It may read the body.
   * @default a 401
   * @example shouldRefresh: ({ response }) => response.status === 403
   */
  shouldRefresh?:
    | ((answer: {
        request: HawserRequest<Context>;
        response: Response;
      }) => boolean | undefined | PromiseLike<boolean | undefined>)
    | undefined;
  /**
   * How long `refresh` may take, in milliseconds.
   * @default 30_000
   */
  refreshTimeout?: number | undefined;
  /**
   * In a browser, only one tab at a time refreshes, under a Web Lock. This names the lock, and `false` takes none.
   * @default a name of Hawser's
   */
  lock?: string | false | undefined;
  /**
   * Names the user of a request, or gives '' if nobody is signed in. Calls of one user share a refresh, and a call is
   * never sent again as another.
   * @default none: each call that has waited for a refresh asks `token` again
   */
  user?: ((request: HawserRequest<Context>) => string) | undefined;
}

/** Marks, in the context, a call that a refresh has made. */
const fromRefresh = Symbol.for('hawser.fromRefresh');

function withToken(request: HawserRequest, token: string): HawserRequest {
  const copy = withSignal(request, signalOf(request));
  if (token) copy.headers = { ...request.headers, authorization: `Bearer ${token}` };
  return copy;
}

/**
 * Sends a bearer token. On a 401 it refreshes the token, once for all calls, and replays each call.
 * @example api.addon(bearer({ token: () => session.token, refresh: () => session.renew() }))
 */
export function bearer<Context = unknown>(
  options: BearerOptions<Context>,
): Addon<Extensions, Context> {
  const {
    token,
    refresh,
    shouldRefresh,
    refreshTimeout = 30_000,
    user,
    lock,
  } = checkOptions('bearer', options as BearerOptions, {
    token: (value, name) => typeof value === 'function' || aString(value, name),
    refresh: aFunction,
    shouldRefresh: aFunction,
    refreshTimeout: aNumber(1, MAX_DELAY),
    user: aFunction,
    lock: (value, name) =>
      check(
        value === false || (typeof value === 'string' && /^[^-]/.test(value)),
        name,
        'false, or a name that does not start with "-"',
      ),
  });
  // Otherwise no later call could get the new token.
  check(
    refresh ? typeof token === 'function' : token,
    'bearer',
    'given a token, and with refresh a token function that reads what refresh stores',
  );
  check(
    refresh ?? !(shouldRefresh ?? lock),
    'bearer',
    'given a refresh function along with shouldRefresh or lock',
  );
  const owners = new Owners(user);
  const refreshes = refresh && new Refreshes({ ask, refresh, refreshTimeout, lock }, owners);

  async function ask(request: HawserRequest): Promise<string> {
    const given = (typeof token === 'function' ? await token(request) : token) ?? '';
    aString(given, 'The result of token');
    return given;
  }

  async function authorize(request: HawserRequest, next: Next, call: CallInfo): Promise<Response> {
    if (request.headers.authorization || !isOwnOrigin(request.url, call)) return next(request);
    if (typeof token === 'string') return next(withToken(request, token));
    // Before the store is asked, as another user may sign in while that answers.
    owners.nameOf(request);
    const sent = owners.choose(request, await ask(request));
    const authorized = withToken(request, sent);
    const response = await next(authorized);
    if (!refreshes || !(await isRefusal(response, authorized, call)) || owners.hasLeft(request))
      return response;

    const mayReplay = mayResend(request, response, call);
    // Not awaited, so that this function lets go of the response.
    return replay(new Refusal(response), mayReplay && next, request, call, sent);
  }

  /** @param next Is `false` if the request cannot go again. The refresh then serves later calls. */
  async function replay(
    refusal: Refusal,
    next: Next | false,
    request: HawserRequest,
    call: CallInfo,
    rejected: string,
  ): Promise<Response> {
    try {
      const { token, isFresh } = await refreshes!.renew(request, call, rejected);
      const isOwn = owners.choose(request, token, isFresh) === token;
      if (!next || !token || !isOwn) return refusal.take();
      refusal.discard();
      return await next(withToken(request, token));
    } catch (error) {
      refusal.discard();
      throw error;
    }
  }

  async function isRefusal(
    response: Response,
    request: HawserRequest,
    call: CallInfo,
  ): Promise<boolean> {
    // What another origin says is not about our token.
    const hasMoved = isUnresolved(request.url) ? response.redirected : response.url !== request.url;
    const isElsewhere = !!response.url && hasMoved && !isOwnOrigin(response.url, call);
    if (isElsewhere || request.context[fromRefresh]) return false;
    const verdict =
      shouldRefresh && (await runCallback({ request, response }, call, shouldRefresh));
    return verdict ?? response.status === 401;
  }

  const forgetful: Forgetful = { [forget]: () => owners.signOut() };
  return {
    name: 'bearer',
    // A call from inside `refresh` is marked, or its 401 would wait for that same refresh.
    init: (client) =>
      client.context({
        ...owners.stamp(),
        ...(refreshes?.scope.isInside && { [fromRefresh]: true }),
      }),
    onStart: (request) => owners.begin(request),
    onOutcome({ request, response }) {
      if (response?.status === 401) owners.release(request);
    },
    isUrgent: (request) => !!request.context[fromRefresh],
    middleware: { attempt: authorize },
    ...forgetful,
  };
}
