import { check } from '../../src/check.js';
import { type CallInfo, type HawserRequest, isTimeoutError } from '../../src/index.js';
import { originOf } from '../../src/request/url.js';
import { keyOfRecord } from '../common/identity.js';
import { Lru } from '../common/lru.js';
import { Clues } from './clues.js';
import { withLock } from './lock.js';
import { Refresh } from './refresh.js';
import type { Scope } from './scope.js';

/** How many tokens are remembered, so that a stale one leads to its replacement. */
const MAX_TOKENS = 1000;

/** How many users with calls in flight are remembered. On workerd a call may vanish, and then never leaves. */
const MAX_IN_USE = 100_000;

/** One user's token, through all its refreshes. */
export interface Session {
  latest: string;
  /** The latest refresh, whether it is still running or not. */
  refresh?: Refresh;
  /**
   * Set if its calls may be of several users: a `token` function gave them all nothing, or what may be a
   * stand-in. They wait for one refresh, but its token does not become the session's.
   */
  readonly isInDoubt?: boolean;
}

/** The session's refresh, if that is over. */
export const pastOf = ({ refresh }: Session): Refresh | undefined =>
  refresh?.isOver ? refresh : undefined;

/** A request, and what the `token` option gave for it: '' for nothing. */
export interface Attempt {
  request: HawserRequest;
  call: CallInfo;
  given: string;
}

export interface SessionRules {
  /** Set if `token` is a function, which may give each user a token of their own. */
  ask: ((request: HawserRequest) => Promise<string>) | undefined;
  refresh(rejected: { token: string | undefined; request: HawserRequest }): unknown;
  refreshTimeout: number;
  lock?: string | undefined;
  user?: ((request: HawserRequest) => string) | undefined;
}

/** Tells users apart, and refreshes the token of each once for all their calls. */
export class Sessions {
  readonly #scope: Scope;
  readonly #clues = new Clues();
  readonly #sessions = new Lru<string, Session>(MAX_TOKENS);
  /** The sessions with calls in flight, which must not be forgotten. */
  readonly #inUse = new Map<string, { session: Session; calls: number }>();
  readonly #rules: SessionRules;

  constructor(rules: SessionRules, scope: Scope) {
    this.#scope = scope;
    this.#rules = rules;
  }

  /** Runs `work` with the attempt's session. */
  async using<T>(attempt: Attempt, work: (session: Session) => Promise<T>): Promise<T> {
    const key = this.#keyOf(attempt);
    const use = this.#inUse.get(key) ?? { session: this.#at(key, attempt), calls: 0 };
    this.#inUse.set(key, use);
    if (this.#inUse.size > MAX_IN_USE) this.#inUse.delete(this.#inUse.keys().next().value!);
    use.calls++;
    try {
      return await work(use.session);
    } finally {
      if (!--use.calls && this.#inUse.get(key) === use) this.#inUse.delete(key);
    }
  }

  /**
   * Gives the token that replaces a rejected one, or `''` if the user is signed out.
   * @param past The refresh that was over when the request left. Any later one has dealt with its token.
   */
  async renew(
    attempt: Attempt,
    first: Session,
    rejected: string,
    past: Refresh | undefined,
  ): Promise<string> {
    const { request, given } = attempt;
    const hasOwnToken = this.#rules.ask && given;
    for (;;) {
      const key = this.#keyOf(attempt);
      // Without a token of its own, a request's session depends on what has been learnt since it left.
      const session = hasOwnToken ? first : this.#at(key, attempt);
      if (!session.refresh || session.refresh === past || session.refresh.isLost) {
        session.refresh?.giveUp();
        return (session.refresh = this.#start(session, attempt, rejected)).tokenFor(request);
      }
      const { refresh } = session;
      const outcome = refresh.tokenFor(request);
      const error: unknown = await outcome.catch((reason: unknown) => reason);
      if (request.signal?.aborted) return outcome;
      if (refresh.isLost) continue;
      if (session.isInDoubt) {
        const isGivenUp = isTimeoutError(error) && error.limit === 'refreshTimeout';
        const own = isGivenUp ? '' : await this.#rules.ask!(request);
        if (own && own !== given) return own;
        // The refresh has signed its user out, and this call's token has gone with that.
        if (error === '' && given && !own) return '';
        const isOurs = isGivenUp || refresh.sharedWith === this.#clues.keyOf(request);
        return isOurs ? outcome : this.#renewApart(attempt, session, rejected);
      }
      // What the refresh has read meanwhile may show that it was another user's.
      const now = this.#keyOf(attempt);
      if (hasOwnToken || now === key || session === this.#at(now, attempt)) return outcome;
    }
  }

  /** After a refresh that was another user's: once more with the calls that look alike, and then alone. */
  #renewApart(attempt: Attempt, left: Session, rejected: string): Promise<string> {
    const { request, given } = attempt;
    const alike =
      given && this.#at(JSON.stringify({ given, alike: this.#clues.keyOf(request) }), attempt);
    if (alike && alike !== left) return this.renew(attempt, alike, rejected, pastOf(alike));
    return this.#start(left, attempt, rejected).tokenFor(request);
  }

  #at(key: string, { given }: Attempt): Session {
    const { ask, user } = this.#rules;
    return (
      this.#inUse.get(key)?.session ??
      this.#sessions.get(key) ??
      this.#sessions.set(key, { latest: given, isInDoubt: !!ask && !user })
    );
  }

  #start(session: Session, attempt: Attempt, rejected: string): Refresh {
    const rules = this.#rules;
    const { given } = attempt;
    // Without the call's signal: its abort must not cancel the refresh for the others.
    const request = { ...attempt.request, signal: undefined };
    const remember = (): unknown =>
      (rules.ask && given) || this.#sessions.set(this.#keyOf(attempt), session);
    const isRunning = (): boolean => refresh?.isOver !== true;
    const isNamed = rules.user ?? (rules.ask && !session.isInDoubt);
    const watched = isNamed ? request : this.#clues.watch(request, !given, isRunning, remember);
    const ask = (): unknown => rules.refresh({ token: rejected || undefined, request: watched });
    const askUnlessDone = async (): Promise<unknown> => {
      // Another tab may have refreshed, or signed out, while this one waited for the lock.
      const now = await rules.ask!(request);
      return now === given || now === rejected ? this.#scope.enter(ask) : now || null;
    };
    const work = async (): Promise<unknown> => {
      try {
        return await (rules.lock
          ? withLock(rules.lock, rules.refreshTimeout, askUnlessDone)
          : ask());
      } finally {
        // `token` still gives the old token, even to the call that refreshed. So it lags, and calls that look
        // alike may share the new one.
        if (session.isInDoubt && given && given === (await rules.ask!(request).catch(() => '')))
          refresh!.sharedWith = this.#clues.keyOf(request);
      }
    };
    let refresh: Refresh | undefined = undefined;
    refresh = this.#scope.run(
      () => new Refresh(work(), rules.refreshTimeout, this.#keeper(session, attempt)),
    );
    return refresh;
  }

  /**
   * Gives the function that stores a refresh's token. It is made outside `#start`, so that it does not keep
   * the call in memory.
   */
  #keeper(session: Session, { given, request }: Attempt): (token: string, by: Refresh) => void {
    const user = this.#userOf(request);
    return (token, { sharedWith }) => {
      if (!token) {
        // A `token` function decides for itself what to send from now on.
        if (!this.#rules.ask) session.latest = '';
      } else if (!session.isInDoubt) {
        session.latest = token;
        // The function will give the new token from now on. File the session under that too. A user's first
        // token starts a session of its own.
        if (this.#rules.ask && given) this.#sessions.set(keyOfToken(token, user), session);
      } else if (token !== given) {
        // A token that a refresh gave is one user's own.
        const own = this.#sessions.set(keyOfToken(token), { latest: token });
        if (sharedWith) this.#sessions.set(keyOfLag(given, sharedWith), own);
      }
    };
  }

  #userOf(request: HawserRequest): string | undefined {
    const { user } = this.#rules;
    if (!user) return undefined;
    const name = user(request);
    check(typeof name === 'string', 'The result of user', 'a string');
    return name;
  }

  #keyOf({ request, call, given }: Attempt): string {
    const { ask } = this.#rules;
    const user = this.#userOf(request);
    if (ask && given) {
      const lagging = keyOfLag(given, this.#clues.keyOf(request));
      return this.#sessions.get(lagging) ? lagging : keyOfToken(given, user);
    }
    const place = given ? [] : [originOf(request.url), call.settings.transport?.identity ?? ''];
    if (user !== undefined) return JSON.stringify([...place, user]);
    // A function that reads nothing of the request finds the user elsewhere, and any difference may matter.
    const context = ask && !this.#clues.includeContext ? keyOfRecord(request.context) : '';
    return JSON.stringify([...place, this.#clues.keyOf(request), context]);
  }
}

const keyOfToken = (token: string, user?: string): string => JSON.stringify({ token, user });
const keyOfLag = (token: string, clues: string): string => JSON.stringify({ token, clues });
