import { check } from '../../../src/check.js';
import { FULL } from '../../../src/host/build.js';
import { dateNow } from '../../../src/host/frameworks/next.js';
import { type CallInfo, type HawserRequest, TimeoutError } from '../../../src/index.js';
import { originOf } from '../../../src/request/url.js';
import { signalOf, withSignal } from '../../../src/signals.js';
import { withLock } from './lock.js';
import type { Login } from './options.js';
import type { Owners } from './owners.js';
import { dropEnded, Refresh, type Renewal, type Renewed } from './refresh.js';
import { followsAwaits, Scope } from './scope.js';

/**
 * For how many refreshes a call waits that may be another user's. Refreshes of one user that run together would spend
 * a single-use refresh token twice. With no limit, a server's visitors would all refresh in single file.
 */
const MAX_WAITS = 10;

/** How many refreshes are remembered. */
const MAX_HISTORY = 1000;

/** A token is refreshed when it has fewer milliseconds left than this, or than half of its life. */
const EXPIRY_MARGIN = 30_000;

/** The refreshes that are running, and the rules by which calls wait for one. */
export interface Refreshes {
  /** Gives what replaces a token. */
  renew: (request: HawserRequest, call: CallInfo, rejected: string) => Promise<Renewed>;
  /** Whether the code that runs now was started by `refresh`. */
  isInside: () => boolean;
  /** For how many milliseconds a token is still valid: 0 once it has expired, and `NaN` if that is unknown. */
  timeLeft: (token: string) => number;
  /** Whether a token is about to expire. */
  isDue: (token: string) => boolean;
}

export function refreshesOf(login: Login, owners: Owners): Refreshes {
  const { ask, refresh, expiresAt, refreshTimeout = 30_000, lock, isOneUser } = login;
  const { history } = owners;
  /** By the user's name, or else by the token that was rejected. */
  const running = new Map<string, Refresh>();
  const scope = FULL && new Scope();
  let isEntering = false;
  /** For how many milliseconds the latest new token was valid when it came. */
  let life = NaN;

  async function renew(request: HawserRequest, call: CallInfo, rejected: string): Promise<Renewed> {
    const name = await owners.nameOf(request);
    const key = name ? `user ${name}` : `token ${rejected}`;
    const origin = originOf(call.settings.target.path);
    const signal = signalOf(request);
    for (let waits = 0; waits < MAX_WAITS; waits++) {
      const other = running.get(key);
      if (!other?.isRunning) break;
      // On a server, nothing shows that a call without a token is waiting for its own user.
      const isStranger = FULL && !name && !rejected && followsAwaits();
      const renewal = await other.wait(
        signal,
        isStranger ? (call.deadline - dateNow()) / 2 : undefined,
      );
      if ((name || isOneUser) && other.origin === origin && !other.isLost)
        return take(renewal, request);
      const token = await ask(request);
      const isRenewed = token === renewal?.token;
      if (token ? token !== rejected : isRenewed && rejected)
        return { token, isFresh: isRenewed && renewal.isFresh };
      if (!renewal && other.isRunning) break;
    }
    // Without the call's signal: its abort must not cancel the refresh for the others.
    return take(
      await start(key, name, withSignal(request, undefined), rejected, origin).wait(signal),
      request,
    );
  }

  function take(renewal: Renewal | undefined, request: HawserRequest): Renewed {
    if (renewal?.token !== undefined) return renewal;
    if (renewal) throw renewal.error;
    const error = new TimeoutError(request, 'refreshTimeout', refreshTimeout);
    if (!FULL || !followsAwaits())
      error.message += `: a refresh that calls its own client after an await waits for itself; use api.without('${isOneUser ? 'session' : 'bearer'}') there`;
    throw error;
  }

  function start(
    key: string,
    name: string,
    request: HawserRequest,
    rejected: string,
    origin: string,
  ): Refresh {
    const work = (): Promise<Renewal> =>
      withLock(lock ?? `hawser.refresh ${name}`, login, refreshTimeout, () =>
        refreshUnlessDone(request, rejected),
      ).catch((error: unknown) => ({ error }));
    const begin = (): Refresh => new Refresh(work(), refreshTimeout, origin);
    const started = scope ? scope.run(begin) : begin();
    dropEnded(running, key);
    running.set(key, started);
    forgetAtEnd(key, started);
    return started;
  }

  /** A function of its own, so that a refresh which hangs does not hold the request that began it. */
  const forgetAtEnd = (key: string, started: Refresh): void =>
    void started.outcome.then(() => running.get(key) === started && running.delete(key));

  async function refreshUnlessDone(request: HawserRequest, rejected: string): Promise<Renewed> {
    // Another call or tab may have refreshed since the request left, or another user may have signed in.
    const stored = await ask(request);
    if (await owners.hasLeft(request)) return { token: '' };
    if (stored && stored !== rejected) return { token: stored };
    let result: unknown;
    try {
      isEntering = true;
      result = refresh!({ token: rejected || undefined, request });
    } finally {
      isEntering = false;
    }
    const token = await result;
    if (token === null) return { token: '' };
    // One that no header can hold would never go out, and so never get the 401 that replaces it.
    const isToken = typeof token === 'string' && /^([ -~]+|[\w.~+/=-]+\r?\n)$/.test(token);
    check(isToken, 'The result of refresh', 'the new token, as one line of text, or null');
    life = expiryOf(token) - dateNow();
    if (!(await owners.nameOf(request))) history.set(token, rejected);
    if (history.size > MAX_HISTORY) history.delete(history.keys().next().value!);
    return { token, isFresh: true };
  }

  const expiryOf = (token: string): number => (token ? Number(expiresAt?.(token) ?? NaN) : NaN);

  return {
    renew,
    isInside: () => isEntering || (scope && scope.isInside),
    timeLeft: (token) => Math.max(0, expiryOf(token) - dateNow()),
    // A token that seemed to have expired on arrival shows a wrong clock. Another would seem so too.
    isDue: (token) =>
      !(life <= 0) && expiryOf(token) - dateNow() < Math.min(EXPIRY_MARGIN, life / 2 || Infinity),
  };
}
