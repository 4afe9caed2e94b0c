import { check, MAX_DELAY } from '../../src/check.js';
import type { Addon, CallInfo, Extensions, HawserRequest, Next } from '../../src/index.js';
import { isUnresolved } from '../../src/request/url.js';
import { discard } from '../../src/response/response.js';
import { runCallback } from '../common/callbacks.js';
import { aFunction, aNumber, aString, checkOptions } from '../common/options.js';
import { forget, type Forgetful } from '../common/sign-in.js';
import { isOwnOrigin, mayResend } from '../kit/credentials.js';
import { holding } from '../kit/responses.js';
import { whenOver } from '../kit/when-over.js';
import { Owners } from './owners.js';
import { Scope } from './scope.js';
import { type Attempt, pastOf, type Session, Sessions } from './sessions.js';

type MaybeToken = string | null | undefined;

/** Options of `bearer()`. */
export interface BearerOptions<Context = unknown> {
  /** The token, or a function that is asked for it on each attempt. */
  token?:
    | string
    | ((request: HawserRequest<Context>) => MaybeToken | PromiseLike<MaybeToken>)
    | undefined;
  /** Gives a new token in place of one that was refused, or `null` if the user is signed out. */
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
   * The name of a Web Lock, under which only one tab refreshes. The others then ask `token` again, so that
   * must be a function that reads what the tabs share, such as `localStorage`. Set `user` too if another tab
   * can sign in as someone else.
   */
  lock?: string | undefined;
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
    lock,
  } = checkOptions('bearer', options as BearerOptions, {
    token: (value, name) => typeof value === 'function' || aString(value, name),
    refresh: aFunction,
    shouldRefresh: aFunction,
    refreshTimeout: aNumber(1, MAX_DELAY),
    user: aFunction,
    lock: (value, name) =>
      check(
        typeof value === 'string' && /^[^-]/.test(value),
        name,
        'a name that does not start with "-"',
      ),
  });
  check(refresh ?? token, 'bearer', 'given a token or a refresh function');
  check(refresh ?? !shouldRefresh, 'bearer', 'given a refresh function along with shouldRefresh');
  const asksForToken = typeof token === 'function';
  check(
    !lock || (asksForToken && refresh),
    'bearer',
    'given token and refresh functions along with lock',
  );
  const scope = new Scope();
  const owners = new Owners(lock ? user : undefined);
  const newSessions = (): Sessions | undefined =>
    refresh &&
    new Sessions(
      { ask: asksForToken ? tokenFor : undefined, refresh, refreshTimeout, user, lock },
      scope,
    );
  /** What is remembered of users and their tokens. `forgetTokens()` replaces it. */
  let current = newSessions();

  async function tokenFor(request: HawserRequest): Promise<string> {
    const given = (typeof token === 'function' ? await token(request) : token) ?? '';
    aString(given, 'The result of token');
    return given;
  }

  async function authorize(request: HawserRequest, next: Next, call: CallInfo): Promise<Response> {
    if (request.headers.authorization || !isOwnOrigin(request.url, call)) return next(request);
    const sessions = current;
    const given = asksForToken ? await tokenFor(request) : (token ?? '');
    const attempt = { request, call, given };
    if (typeof token !== 'string' && !owners.isSignedIn(attempt)) return next(request);
    if (!sessions) return next(withToken(request, given));
    return sessions.using(attempt, (session) => sendAndRenew(attempt, sessions, session, next));
  }

  async function sendAndRenew(
    attempt: Attempt,
    sessions: Sessions,
    session: Session,
    next: Next,
  ): Promise<Response> {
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
      shouldRefresh && (await runCallback({ request: authorized, response }, call, shouldRefresh));
    const hasSignedOut = (): boolean => sessions !== current || !owners.isSignedIn(attempt);
    if (!(verdict ?? response.status === 401) || hasSignedOut()) return response;
    const mayReplay = mayResend(request, response, call);
    // The refusal is the result if the user is signed out. It is read ahead, as the refresh may need its connection.
    const refusal = mayReplay ? whenOver(response, request, call, () => {}) : response;
    const fresh = await holding(refusal, () => sessions.renew(attempt, session, sent, past));
    if (!mayReplay || !fresh || hasSignedOut()) return refusal;
    discard(refusal);
    return next(withToken(request, fresh));
  }

  const forgetful: Forgetful = {
    [forget]() {
      current = newSessions();
      owners.signOut();
    },
  };
  return {
    name: 'bearer',
    // A call from inside `refresh` is marked, or its 401 would wait for that same refresh.
    init: (client) =>
      client.context({ ...owners.stamp(), ...(scope.isInside && { [fromRefresh]: true }) }),
    onOutcome({ request, response }) {
      if (response?.status === 401) owners.release(request);
    },
    isUrgent: (request) => !!request.context[fromRefresh],
    middleware: { attempt: authorize },
    ...forgetful,
  };
}
