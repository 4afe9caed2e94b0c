import { check } from '../../src/check.js';
import type { Addon, Extensions, HawserRequest } from '../../src/index.js';
import { Lifetime } from '../../src/lifetime.js';
import { copyRequest } from '../../src/request/request.js';
import { originOf } from '../../src/request/url.js';
import { headerOf, withBody } from '../../src/response/response.js';
import { loginAddon } from '../common/login/index.js';
import { webLocks } from '../common/login/lock.js';
import { type RefreshOptions, refreshRules } from '../common/login/options.js';
import { aFunction, checkOptions } from '../common/options.js';
import { SESSION_ORDER } from '../common/orders.js';
import { randomId } from '../common/random-id.js';
import { forget, type Forgetful } from '../common/sign-in.js';
import { nextSignOutElsewhere, renewalsElsewhere, tellOtherTabs } from './tabs.js';

/** Options of `session()`. */
export interface SessionOptions<Context = unknown> extends RefreshOptions<Context> {
  /**
   * Asks the server to renew the session. It gives `true` if that worked, and `false` if the user is signed out.
   * Send with the `signal`, which aborts at a sign-out, so that a late answer cannot bring the old cookie back.
   */
  refresh: (rejected: {
    request: HawserRequest<Context>;
    signal: AbortSignal;
  }) => boolean | PromiseLike<boolean>;
}

/** One user's time with the cookie. It aborts when the user signs out, in any tab. */
interface SignIn {
  id: string;
  lifetime: Lifetime;
}

function withoutCookies(request: HawserRequest): HawserRequest {
  const copy = copyRequest(request);
  copy.options.credentials = 'omit';
  delete copy.headers.cookie;
  return copy;
}

/** A jar must not take the old user's cookie from an answer that comes after the sign-out. */
function withoutSetCookie(response: Response): Response {
  if (!headerOf(response, 'set-cookie')) return response;
  const copy = withBody(response, response.body);
  copy.headers.delete('set-cookie');
  return copy;
}

/**
 * Keeps up a login that lives in a cookie. On a 401 it renews the session, once for all calls, and replays each call.
 * @example api.addon(session({ refresh: async ({ signal }) => (await fetch('/refresh', { method: 'POST', signal })).ok }))
 */
export function session<Context = unknown>(
  options: SessionOptions<Context>,
): Addon<Extensions, Context> {
  const checked = checkOptions('session', options as SessionOptions, {
    ...refreshRules(),
    refresh: aFunction,
  });
  const { refresh, lock } = checked;
  aFunction(refresh, 'session refresh');
  const hasTabs = (): boolean => lock !== false && !!webLocks();
  /** The key, in a request's context, of the sign-in under which it left the `attempt` stage. */
  const sentUnder = Symbol('hawser.sentUnder');
  let signIn: SignIn | undefined;
  let renewals = 0;

  function signOut(): void {
    signIn?.lifetime.abort(undefined);
    signIn?.lifetime.end();
    signIn = undefined;
    login[forget]();
  }

  function currentSignIn(): SignIn {
    if (signIn?.lifetime.signal.aborted) signOut();
    return (signIn ??= {
      id: randomId(),
      lifetime: new Lifetime(hasTabs() ? [nextSignOutElsewhere(lock || '')] : []),
    });
  }

  const nameOf = ({ url }: HawserRequest): string => lock || originOf(url);

  /** Stands in for a token: it changes whenever the cookie is known to have changed. */
  const versionOf = (request: HawserRequest): string =>
    [currentSignIn().id, renewals, hasTabs() && renewalsElsewhere(nameOf(request))].join();

  const login = loginAddon('session', {
    ...checked,
    isOneUser: true,
    ask: (request) => Promise.resolve(versionOf(request)),
    carry(request, version) {
      // The call's user has signed out, and the cookie may be the next one's.
      if (!version) return withoutCookies(request);
      const copy = copyRequest(request);
      copy.context[sentUnder] = signIn;
      return copy;
    },
    async refresh({ request }) {
      const { signal } = currentSignIn().lifetime;
      let isRenewed: unknown;
      try {
        isRenewed = await refresh({ request, signal });
      } catch (error) {
        if (!signal.aborted) throw error;
      }
      if (signal.aborted || isRenewed === false) return null;
      check(isRenewed === true, 'The result of refresh', 'true or false');
      renewals++;
      if (hasTabs()) tellOtherTabs({ renewed: nameOf(request) });
      return versionOf(request);
    },
  });

  const addon: Addon & Forgetful = {
    ...login,
    order: SESSION_ORDER,
    // The cookie is out of sight, so this keeps `cache()` and `dedupe()` from giving one user's response to the next.
    identity: () => currentSignIn().id,
    init(client) {
      currentSignIn();
      return login.init!(client);
    },
    middleware: {
      ...login.middleware,
      // A browser adds the cookie only now, and the request may have waited in a queue.
      async network(request, next) {
        const under = request.context[sentUnder] as SignIn | undefined;
        const signal = under?.lifetime.signal;
        const response = await next(signal?.aborted ? withoutCookies(request) : request);
        return signal?.aborted ? withoutSetCookie(response) : response;
      },
    },
    [forget]() {
      signOut();
      if (hasTabs()) tellOtherTabs({ signedOut: lock || '' });
    },
  };
  return addon;
}
