import { check } from '../../src/check.js';
import { dateNow } from '../../src/host/frameworks/next.js';
import { type CallInfo, type HawserRequest, TimeoutError } from '../../src/index.js';
import { originOf } from '../../src/request/url.js';
import { signalOf, withSignal } from '../../src/signals.js';
import { withLock } from './lock.js';
import type { Owners } from './owners.js';
import { Refresh, type Renewal } from './refresh.js';
import { followsAwaits, Scope } from './scope.js';

/**
 * For how many refreshes a call waits that may be another user's. Refreshes of one user that run together would spend
 * a single-use refresh token twice. With no limit, a server's visitors would all refresh in single file.
 */
const MAX_WAITS = 10;

export interface RefreshRules {
  /** Asks the user's store; '' for no token. */
  ask(request: HawserRequest): Promise<string>;
  refresh(rejected: { token: string | undefined; request: HawserRequest }): unknown;
  refreshTimeout: number;
  lock: string | false | undefined;
}

type Renewed = Extract<Renewal, { token: string }>;

/** The refreshes that are running, and the rules by which calls wait for one. */
export class Refreshes {
  readonly scope = new Scope();
  /** By the user's name, or else by the token that was rejected. */
  readonly #running = new Map<string, Refresh>();
  readonly #rules: RefreshRules;
  readonly #owners: Owners;

  constructor(rules: RefreshRules, owners: Owners) {
    this.#rules = rules;
    this.#owners = owners;
  }

  /** Gives what replaces a rejected token. */
  async renew(request: HawserRequest, call: CallInfo, rejected: string): Promise<Renewed> {
    const name = this.#owners.nameOf(request);
    const key = name ? `user ${name}` : `token ${rejected}`;
    const origin = originOf(call.settings.target.path);
    for (let waits = 0; waits < MAX_WAITS; waits++) {
      const other = this.#running.get(key);
      if (!other?.isRunning) break;
      // On a server, nothing shows that a call without a token is waiting for its own user.
      const isStranger = !name && !rejected && followsAwaits();
      const patience = isStranger ? (call.deadline - dateNow()) / 2 : Infinity;
      let renewal;
      try {
        renewal = await other.wait(signalOf(request), patience);
      } catch (error) {
        if (!other.isLost) throw error;
      }
      if (name && other.origin === origin && !other.isLost) return this.#take(renewal, request);
      const token = await this.#rules.ask(request);
      const isSignedOut = renewal?.token === '' && !!rejected && !token;
      if (isSignedOut || (token && token !== rejected))
        return { token, isFresh: token === renewal?.token && renewal.isFresh };
      if (!renewal && other.isRunning) break;
    }
    return this.#take(
      await this.#start(key, request, rejected, origin).wait(signalOf(request)),
      request,
    );
  }

  #take(renewal: Renewal | undefined, request: HawserRequest): Renewed {
    if (renewal?.token !== undefined) return renewal;
    if (renewal) throw renewal.error;
    const error = new TimeoutError(request, 'refreshTimeout', this.#rules.refreshTimeout);
    if (!followsAwaits())
      error.message +=
        ": a refresh that calls its own client after an await waits for itself; use api.without('bearer') there";
    throw error;
  }

  #start(key: string, given: HawserRequest, rejected: string, origin: string): Refresh {
    const { lock, refreshTimeout } = this.#rules;
    // Without the call's signal: its abort must not cancel the refresh for the others.
    const request = withSignal(given, undefined);
    const work = (): Promise<Renewal> => this.#refreshUnlessDone(request, rejected);
    const lockName = lock ?? `hawser.refresh ${this.#owners.nameOf(request)}`;
    const start = (): Promise<Renewal> =>
      lockName ? withLock(lockName, this, refreshTimeout, work) : work();
    return this.#add(
      key,
      this.scope.run(() => new Refresh(start(), refreshTimeout, origin)),
    );
  }

  #add(key: string, refresh: Refresh): Refresh {
    const earlier = this.#running.get(key);
    if (!earlier?.isRunning) earlier?.giveUp();
    this.#running.delete(key);
    // One that hangs after all its callers have left has nobody else to give it up.
    for (const [oldest, other] of this.#running) {
      if (other.isRunning) break;
      other.giveUp();
      this.#running.delete(oldest);
    }
    this.#running.set(key, refresh);
    void refresh.outcome.then(
      () => this.#running.get(key) === refresh && this.#running.delete(key),
    );
    return refresh;
  }

  async #refreshUnlessDone(request: HawserRequest, rejected: string): Promise<Renewal> {
    // Another call or tab may have refreshed since the request left, or another user may have signed in.
    const stored = await this.#rules.ask(request);
    if (this.#owners.hasLeft(request)) return { token: '', isFresh: false };
    if (stored && stored !== rejected) return { token: stored, isFresh: false };
    const token = await this.scope.enter(() =>
      this.#rules.refresh({ token: rejected || undefined, request }),
    );
    if (token === null) return { token: '', isFresh: false };
    // One that no header can hold would never go out, and so never get the 401 that replaces it.
    const isToken = typeof token === 'string' && /^([ -~]+|[\w.~+/=-]+\r?\n)$/.test(token);
    check(isToken, 'The result of refresh', 'the new token, as one line of text, or null');
    if (!this.#owners.nameOf(request)) this.#owners.noteRefresh(rejected, token);
    return { token, isFresh: true };
  }
}
