import {
  abortable,
  type Addon,
  type CallInfo,
  check,
  discard,
  type Extensions,
  type HawserRequest,
  isStream,
  MAX_DELAY,
  type Next,
  originOf,
  TimeoutError,
} from '../../src/index.js';
import { fromRefresh } from '../kit/from-refresh.js';
import { keyOfRecord } from '../kit/identity.js';
import { aFunction, aNumber, aString, checkOptions } from '../kit/options.js';
import { isOwnOrigin } from '../kit/own-origin.js';
import { within } from '../kit/wait.js';
import { Lru } from '../tables/lru.js';
import { Scope } from './scope.js';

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
}

/** How many tokens are remembered, so that a stale one leads to its replacement. */
const MAX_TOKENS = 1000;

/** A token and those that replaced it. */
interface Lineage {
  latest: string;
  /** The latest refresh, and the latest that has ended. They differ while one is running. */
  started?: Promise<string>;
  ended?: Promise<string>;
}

/** What a refresh that takes too long rejects with; each waiting call makes its own error of it. */
const tooSlow = new Error('The refresh took too long');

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
  } = checkOptions('bearer', options as BearerOptions, {
    token: (value, name) => typeof value === 'function' || aString(value, name),
    refresh: aFunction,
    refreshTimeout: aNumber(1, MAX_DELAY),
  });
  check(refresh ?? token, 'bearer', 'given a token or a refresh function');
  const lineages = new Lru<string, Lineage>(MAX_TOKENS);
  const scope = new Scope();

  function startRefresh(
    lineage: Lineage,
    rejected: string,
    request: HawserRequest,
  ): Promise<string> {
    const round = scope.run(async () => {
      try {
        // Without the call's signal: its abort must not cancel the refresh for the others.
        const state = { token: rejected || undefined, request: { ...request, signal: undefined } };
        const fresh = await within(refreshTimeout, refresh?.(state), () => tooSlow);
        // One that no header can hold would never go out, and so never get the 401 that replaces it.
        check(
          typeof fresh === 'string' && /^[ -~]+$/.test(fresh),
          'The result of refresh',
          'the new token, as one line of text',
        );
        // Having had no token does not make two users one: a first token starts a lineage of its own.
        if (rejected) lineages.set(fresh, lineage);
        return (lineage.latest = fresh);
      } finally {
        // Awaited, so that `round` is set even if `refresh` throws at once.
        await Promise.resolve();
        lineage.ended = round;
      }
    });
    // All the calls that wait for it may have been aborted by the time it fails.
    round.catch(() => {});
    return round;
  }

  async function attempt(request: HawserRequest, next: Next, call: CallInfo): Promise<Response> {
    if (request.headers.authorization || !isOwnOrigin(request.url, call)) return next(request);
    const send = (value: string): Promise<Response> =>
      next(
        value
          ? { ...request, headers: { ...request.headers, authorization: `Bearer ${value}` } }
          : request,
      );

    const given = (typeof token === 'function' ? await token(request) : token) ?? '';
    aString(given, 'The result of token');
    if (!refresh) return send(given);
    // Calls with no token share one only within an origin and, under a function, a user's context.
    const key =
      given ||
      `${originOf(request.url)} ${typeof token === 'function' ? keyOfRecord(request.context) : ''}`;
    const lineage = lineages.get(key) ?? lineages.set(key, { latest: given });
    const endedBefore = lineage.ended;
    // A function that gives no token means "signed out", whatever an earlier refresh gave.
    const sent = given || typeof token !== 'function' ? lineage.latest : '';
    const response = await send(sent);

    const isRejected = response.status === 401 && isOwnOrigin(response.url || request.url, call);
    if (!isRejected || request.context[fromRefresh]) return response;
    const canReplay = !isStream(request.body);
    if (canReplay) discard(response);
    // A refresh that was running when this request left, or began since, has dealt with its token.
    if (lineage.started === endedBefore) lineage.started = startRefresh(lineage, sent, request);
    const fresh = await abortable(lineage.started, request.signal).catch((error: unknown) => {
      discard(response);
      throw error === tooSlow ? new TimeoutError(request, 'refreshTimeout', refreshTimeout) : error;
    });
    return canReplay ? send(fresh as string) : response;
  }

  return {
    name: 'bearer',
    // A call from inside `refresh` that got a 401 would wait for that same refresh.
    init: (client) => (scope.isInside ? client.context({ [fromRefresh]: true }) : client),
    middleware: { attempt },
  };
}
