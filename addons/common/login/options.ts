import { check, MAX_DELAY } from '../../../src/check.js';
import type { HawserRequest } from '../../../src/index.js';
import { aFunction, aNumber, type Rule } from '../options.js';

/** What the options of `bearer()` and `session()` have in common. */
export interface RefreshOptions<Context = unknown> {
  /**
   * Whether a response says that the login has expired; `undefined` for the default. It may read the body.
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
}

export const refreshRules = (): Record<keyof RefreshOptions, Rule> => ({
  shouldRefresh: aFunction,
  refreshTimeout: aNumber(1, MAX_DELAY),
  lock: (value, name) =>
    check(
      value === false || (typeof value === 'string' && /^[^-]/.test(value)),
      name,
      'false, or a name that does not start with "-"',
    ),
});

/** What sets one kind of login apart. A token stands for the state of the login, and '' for none. */
export interface Login extends RefreshOptions {
  /** Asks the user's store for the token. */
  ask: (request: HawserRequest) => Promise<string>;
  /** A token that never changes, and so belongs to no sign-in. */
  fixedToken?: string | false;
  /** The request with a token, or without any. */
  carry: (request: HawserRequest, token: string) => HawserRequest;
  /** A request that has this header brings credentials of its own. */
  header?: string;
  /** Gives the new token, or `null`. */
  refresh?:
    ((rejected: { token: string | undefined; request: HawserRequest }) => unknown) | undefined;
  expiresAt?: ((token: string) => unknown) | undefined;
  user?: ((request: HawserRequest) => string | PromiseLike<string>) | undefined;
  /** Whether all calls between two sign-outs are known to be of one user. */
  isOneUser?: boolean;
}
