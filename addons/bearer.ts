import { check, TOKEN } from '../src/check.js';
import { FULL } from '../src/host/build.js';
import type { Addon, Extensions, HawserRequest } from '../src/index.js';
import { signalOf, withSignal } from '../src/signals.js';
import { loginAddon } from './common/login/index.js';
import { type RefreshOptions, refreshRules } from './common/login/options.js';
import { aFunction, aString, checkOptions } from './common/options.js';

type MaybeToken = string | null | undefined;

/** Options of `bearer()`. */
export interface BearerOptions<Context = unknown> extends RefreshOptions<Context> {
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
   * When a token expires, by `Date.now()`, or `undefined` if that is unknown. One that is about to expire is
   * refreshed before it is sent.
   */
  expiresAt?: ((token: string) => number | undefined) | undefined;
  /**
   * The header that carries the token.
   * @default 'Authorization'
   */
  header?: string | undefined;
  /**
   * The word before the token. `''` sends the bare token.
   * @default 'Bearer' in the header Authorization, and '' in any other
   */
  scheme?: string | undefined;
  /**
   * Names the user of a request, or gives '' if nobody is signed in. Calls of one user share a refresh, and a call is
   * never sent again as another.
   * @default none: each call that has waited for a refresh asks `token` again
   */
  user?: ((request: HawserRequest<Context>) => string | PromiseLike<string>) | undefined;
}

/**
 * Sends a bearer token. On a 401 it refreshes the token, once for all calls, and replays each call.
 * @example api.addon(bearer({ token: () => session.token, refresh: () => session.renew() }))
 */
export function bearer<Context = unknown>(
  options: BearerOptions<Context>,
): Addon<Extensions, Context> {
  const checked = checkOptions('bearer', options as BearerOptions, {
    ...refreshRules(),
    token: (value, name) => typeof value === 'function' || aString(value, name),
    refresh: aFunction,
    expiresAt: aFunction,
    header: (value, name) =>
      check(typeof value === 'string' && TOKEN.test(value), name, 'a header name'),
    scheme: aString,
    user: aFunction,
  });
  const { token, refresh, shouldRefresh, expiresAt, lock } = checked;
  const header = checked.header?.toLowerCase() ?? 'authorization';
  const { scheme = header === 'authorization' ? 'Bearer' : '' } = checked;
  // Otherwise no later call could get the new token.
  check(
    refresh ? typeof token === 'function' : token,
    'bearer',
    FULL
      ? 'given a token, and with refresh a token function that reads what refresh stores'
      : 'given a token function',
  );
  check(
    refresh ?? !(shouldRefresh ?? expiresAt ?? lock),
    'bearer',
    'given a refresh function along with shouldRefresh, expiresAt or lock',
  );

  return loginAddon('bearer', {
    ...checked,
    header,
    fixedToken: typeof token === 'string' && token,
    async ask(request) {
      const given = (typeof token === 'function' ? await token(request) : token) ?? '';
      if (FULL) aString(given, 'The result of token');
      return given;
    },
    carry(request, sent) {
      const copy = withSignal(request, signalOf(request));
      if (sent) copy.headers = { ...request.headers, [header]: `${scheme} ${sent}`.trim() };
      return copy;
    },
  });
}
