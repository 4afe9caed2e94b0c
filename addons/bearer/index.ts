import { isUnresolved } from '../../src/http/url.js';
import type { Addon, CallInfo, Extensions, HawserRequest, Next } from '../../src/index.js';
import {
  aFunction,
  aNumber,
  aString,
  check,
  checkOptions,
  discard,
  holding,
  isOwnOrigin,
  lend,
  MAX_DELAY,
  mayResend,
} from '../kit/index.js';
import { type Attempt, pastOf, type Session, Sessions } from './sessions.js';

type MaybeToken = string | null | undefined;

/** Options of `bearer()`. */
export interface BearerOptions<Context = unknown> {
  /** The token, or a function that is asked for it on each attempt. */
  token?:
    | string
    | ((request: HawserRequest<Context>) => MaybeToken | PromiseLike<MaybeToken>)
    | undefined;
  /** Gives a new token in place of one that was refused. */
  refresh?:
    | ((rejected: {
        token: string | undefined;
        request: HawserRequest<Context>;
      }) => string | PromiseLike<string>)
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
   * Names the user of a request. Calls of one user share a refresh.
   * @default told from what a `token` function gives, and what `refresh` reads of the request
   */
  user?: ((request: HawserRequest<Context>) => string) | undefined;
}

/** Marks, in the context, a call that a refresh has made. */
const fromRefresh = Symbol.for('hawser.fromRefresh');

const withToken = (request: HawserRequest, token: string): HawserRequest =>
  token
    ? { ...request, headers: { ...request.headers, authorization: `Bearer ${token}` } }
    : request;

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
  } = checkOptions('bearer', options as BearerOptions, {
    token: (value, name) => typeof value === 'function' || aString(value, name),
    refresh: aFunction,
    shouldRefresh: aFunction,
    refreshTimeout: aNumber(1, MAX_DELAY),
    user: aFunction,
  });
  check(refresh ?? token, 'bearer', 'given a token or a refresh function');
  check(refresh ?? !shouldRefresh, 'bearer', 'given a refresh function along with shouldRefresh');
  const asksForToken = typeof token === 'function';
  const sessions =
    refresh &&
    new Sessions({ ask: asksForToken ? tokenFor : undefined, refresh, refreshTimeout, user });

  async function tokenFor(request: HawserRequest): Promise<string> {
    const given = (typeof token === 'function' ? await token(request) : token) ?? '';
    aString(given, 'The result of token');
    return given;
  }

  async function authorize(request: HawserRequest, next: Next, call: CallInfo): Promise<Response> {
    if (request.headers.authorization || !isOwnOrigin(request.url, call)) return next(request);
    const given = asksForToken ? await tokenFor(request) : (token ?? '');
    if (!sessions) return next(withToken(request, given));
    const attempt = { request, call, given };
    return sessions.using(attempt, (session) => sendAndRenew(attempt, session, next));
  }

  async function sendAndRenew(attempt: Attempt, session: Session, next: Next): Promise<Response> {
    const { request, call, given } = attempt;
    const past = pastOf(session);
    // A function that gives no token means "signed out", whatever an earlier refresh gave.
    const sent = asksForToken && !given ? '' : session.latest;
    const authorized = withToken(request, sent);
    const response = await next(authorized);

    // What another origin says is not about our token.
    const hasMoved = isUnresolved(request.url) ? response.redirected : response.url !== request.url;
    const isElsewhere = !!response.url && hasMoved && !isOwnOrigin(response.url, call);
    if (isElsewhere || request.context[fromRefresh]) return response;
    const verdict =
      shouldRefresh && (await lend({ request: authorized, response }, call, shouldRefresh));
    if (!(verdict ?? response.status === 401)) return response;
    const mayReplay = mayResend(request, response, call);
    if (mayReplay) discard(response);
    const fresh = await holding(response, () => sessions!.renew(attempt, session, sent, past));
    return mayReplay ? next(withToken(request, fresh)) : response;
  }

  return {
    name: 'bearer',
    // A call from inside `refresh` that got a 401 would wait for that same refresh.
    init: (client) => (sessions?.scope.isInside ? client.context({ [fromRefresh]: true }) : client),
    isUrgent: (request) => !!request.context[fromRefresh],
    middleware: { attempt: authorize },
  };
}
