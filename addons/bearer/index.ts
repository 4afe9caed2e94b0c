import {
  type Addon,
  type CallInfo,
  check,
  directBodyOf,
  discard,
  type Extensions,
  type HawserRequest,
  isStream,
  MAX_DELAY,
  type Next,
} from '../../src/index.js';
import { SAFE_METHODS } from '../http/methods.js';
import { holding } from '../kit/holding.js';
import { aFunction, aNumber, aString, checkOptions } from '../kit/options.js';
import { isOwnOrigin } from '../kit/own-origin.js';
import { Sessions } from './sessions.js';

type MaybeToken = string | null | undefined;

/** Options of `bearer()`. */
export interface BearerOptions<Context = unknown> {
  /** The token, or a function that is asked for it on each attempt. */
  token?: string | ((request: HawserRequest<Context>) => MaybeToken | PromiseLike<MaybeToken>);
  /** Gives a new token in place of one that got a 401. */
  refresh?: (rejected: {
    token: string | undefined;
    request: HawserRequest<Context>;
  }) => string | PromiseLike<string>;
  /**
   * How long `refresh` may take, in milliseconds.
   * @default 30_000
   */
  refreshTimeout?: number;
  /**
   * Names the user of a request. Calls of one user share a refresh.
   * @default by what a `token` function gives, else by what `refresh` reads of the request
   */
  user?: (request: HawserRequest<Context>) => string;
}

/** Marks, in the context, a call that a refresh has made. */
const fromRefresh = Symbol.for('hawser.fromRefresh');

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
    refreshTimeout = 30_000,
    user,
  } = checkOptions('bearer', options as BearerOptions, {
    token: (value, name) => typeof value === 'function' || aString(value, name),
    refresh: aFunction,
    refreshTimeout: aNumber(1, MAX_DELAY),
    user: aFunction,
  });
  check(refresh ?? token, 'bearer', 'given a token or a refresh function');
  const asksForToken = typeof token === 'function';
  const sessions = refresh && new Sessions({ asksForToken, refresh, refreshTimeout, user });

  async function authorize(request: HawserRequest, next: Next, call: CallInfo): Promise<Response> {
    if (request.headers.authorization || !isOwnOrigin(request.url, call)) return next(request);
    const send = (value: string): Promise<Response> =>
      next(
        value
          ? { ...request, headers: { ...request.headers, authorization: `Bearer ${value}` } }
          : request,
      );

    const given = (typeof token === 'function' ? await token(request) : token) ?? '';
    aString(given, 'The result of token');
    if (!sessions) return send(given);
    const attempt = { request, call, given };
    const session = sessions.of(attempt);
    const past = session.refresh?.isOver ? session.refresh : undefined;
    // A function that gives no token means "signed out", whatever an earlier refresh gave.
    const sent = asksForToken && !given ? '' : session.latest;
    const response = await send(sent);

    const isRejected = response.status === 401 && isOwnOrigin(response.url || request.url, call);
    if (!isRejected || request.context[fromRefresh]) return response;
    const mayReplay = !isStream(request.body) && !mayHaveWritten(request, response, call);
    if (mayReplay) discard(response);
    const fresh = await holding(response, () => sessions.renew(attempt, sent, past));
    return mayReplay ? send(fresh) : response;
  }

  return {
    name: 'bearer',
    // A call from inside `refresh` that got a 401 would wait for that same refresh.
    init: (client) => (sessions?.scope.isInside ? client.context({ [fromRefresh]: true }) : client),
    isUrgent: (request) => !!request.context[fromRefresh],
    middleware: { attempt: authorize },
  };
}

/**
 * A redirect that turns a write into a GET says that the write is done, and the 401 is to that GET.
 * `fetch` does not tell which kind of redirect it has followed.
 */
function mayHaveWritten({ method }: HawserRequest, response: Response, call: CallInfo): boolean {
  if (!(call.redirected || response.redirected) || SAFE_METHODS.includes(method)) return false;
  const { request: last } = call;
  const lastMethod =
    last.options.redirect === 'manual' ? last.method : directBodyOf(response)?.method;
  return lastMethod !== method;
}
