import { check } from '../src/check.js';
import type { Addon, Extensions, HawserRequest } from '../src/index.js';
import { originOf } from '../src/request/url.js';
import { signalOf, withSignal } from '../src/signals.js';
import { loginAddon } from './common/login/index.js';
import { webLocks } from './common/login/lock.js';
import { type RefreshOptions, refreshRules } from './common/login/options.js';
import { aFunction, checkOptions } from './common/options.js';
import { forget, type Forgetful } from './common/sign-in.js';

/** Options of `session()`. */
export interface SessionOptions<Context = unknown> extends RefreshOptions<Context> {
  /** Asks the server to renew the session. It gives `true` if that worked, and `false` if the user is signed out. */
  refresh: (rejected: { request: HawserRequest<Context> }) => boolean | PromiseLike<boolean>;
}

/** The page cannot see its cookie change, so a tab that has renewed it tells the others. */
let otherTabs: BroadcastChannel | undefined;

/** How often other tabs have renewed each session, by its name. Only the sessions of this tab are counted. */
const renewedElsewhere = /* @__PURE__ */ new Map<string, number>();

function listenToOtherTabs(name: string): void {
  renewedElsewhere.set(name, renewedElsewhere.get(name) ?? 0);
  otherTabs ??= new BroadcastChannel('hawser.session');
  otherTabs.onmessage = ({ data }: MessageEvent<string>) => {
    const count = renewedElsewhere.get(data);
    if (count !== undefined) renewedElsewhere.set(data, count + 1);
  };
}

/**
 * Keeps up a login that lives in a cookie. On a 401 it renews the session, once for all calls, and replays each call.
 * @example api.addon(session({ refresh: async () => (await fetch('/refresh', { method: 'POST' })).ok }))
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
  let changes = 0;

  const nameOf = ({ url }: HawserRequest): string => lock || originOf(url);
  /** Stands in for a token: it changes whenever the cookie is known to have changed. */
  function versionOf(request: HawserRequest): string {
    const name = nameOf(request);
    if (lock !== false && webLocks()) listenToOtherTabs(name);
    return `${changes} ${renewedElsewhere.get(name)}`;
  }

  const addon = loginAddon('session', {
    ...checked,
    isOneUser: true,
    ask: (request) => Promise.resolve(versionOf(request)),
    carry(request, version) {
      const copy = withSignal(request, signalOf(request));
      // The call's user has signed out, and the cookie may be the next one's.
      if (!version) copy.options = { ...request.options, credentials: 'omit' };
      return copy;
    },
    async refresh({ request }) {
      const isRenewed = await refresh({ request });
      check(typeof isRenewed === 'boolean', 'The result of refresh', 'true or false');
      if (!isRenewed) return null;
      changes++;
      otherTabs?.postMessage(nameOf(request));
      return versionOf(request);
    },
  });
  const forgetful: Forgetful = {
    [forget]() {
      changes++;
      addon[forget]();
    },
  };
  return { ...addon, ...forgetful };
}
