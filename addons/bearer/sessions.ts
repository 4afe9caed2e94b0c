import type { CallInfo, HawserRequest } from '../../src/index.js';
import { check, originOf } from '../kit/index.js';
import { keyOfRecord } from '../tables/identity.js';
import { Lru } from '../tables/lru.js';
import { Clues } from './clues.js';
import { Refresh } from './refresh.js';
import { Scope } from './scope.js';

/** How many tokens are remembered, so that a stale one leads to its replacement. */
const MAX_TOKENS = 1000;

/** One user's token, through all its refreshes. */
export interface Session {
  latest: string;
  /** The latest one, running or not. */
  refresh?: Refresh;
}

/** A request, and what the `token` option gave for it: '' for nothing. */
export interface Attempt {
  request: HawserRequest;
  call: CallInfo;
  given: string;
}

export interface SessionRules {
  /** Whether `token` is a function, which may give each user a token of their own. */
  asksForToken: boolean;
  refresh(rejected: { token: string | undefined; request: HawserRequest }): unknown;
  refreshTimeout: number;
  user?: ((request: HawserRequest) => string) | undefined;
}

/** Tells users apart, and refreshes the token of each once for all their calls. */
export class Sessions {
  readonly scope = new Scope();
  readonly #clues = new Clues();
  readonly #sessions = new Lru<string, Session>(MAX_TOKENS);
  readonly #rules: SessionRules;

  constructor(rules: SessionRules) {
    this.#rules = rules;
  }

  of(attempt: Attempt): Session {
    const key = this.#keyOf(attempt);
    return this.#sessions.get(key) ?? this.#sessions.set(key, { latest: attempt.given });
  }

  /**
   * Gives the token that replaces a rejected one.
   * @param past The refresh that was over when the request left. Any later one has dealt with its token.
   */
  async renew(attempt: Attempt, rejected: string, past: Refresh | undefined): Promise<string> {
    for (;;) {
      const key = this.#keyOf(attempt);
      const session = this.of(attempt);
      if (!session.refresh || session.refresh === past) {
        session.refresh?.giveUp();
        return (session.refresh = this.#start(session, attempt, rejected)).tokenFor(
          attempt.request,
        );
      }
      const outcome = session.refresh.tokenFor(attempt.request);
      await outcome.catch(() => {});
      // What the refresh has read meanwhile may show that it was another user's.
      const isOurs = this.#keyOf(attempt) === key || this.of(attempt) === session;
      if (isOurs || attempt.request.signal?.aborted) return outcome;
    }
  }

  #start(session: Session, attempt: Attempt, rejected: string): Refresh {
    const rules = this.#rules;
    // Without the call's signal: its abort must not cancel the refresh for the others.
    const request = { ...attempt.request, signal: undefined };
    const remember = (): unknown => this.#sessions.set(this.#keyOf(attempt), session);
    const isRunning = (): boolean => refresh?.isOver !== true;
    const watched = this.#isNamed(attempt)
      ? request
      : this.#clues.watch(request, !attempt.given, isRunning, remember);
    const work = async (): Promise<unknown> =>
      await rules.refresh({ token: rejected || undefined, request: watched });
    let refresh: Refresh | undefined = undefined;
    refresh = this.scope.run(
      () => new Refresh(work(), rules.refreshTimeout, this.#keeper(session, attempt)),
    );
    return refresh;
  }

  /** Apart from `#start`, so that the session does not hold on to the call. */
  #keeper(session: Session, { given, request }: Attempt): (token: string) => void {
    const user = this.#userOf(request);
    return (token) => {
      session.latest = token;
      // The function will give the new token from now on. A first token is the start of its own session.
      if (this.#rules.asksForToken && given) this.#sessions.set(keyOfToken(token, user), session);
    };
  }

  /** Whether the user is known without watching what `refresh` reads. */
  #isNamed({ given }: Attempt): boolean {
    return !!this.#rules.user || (this.#rules.asksForToken && !!given);
  }

  #userOf(request: HawserRequest): string | undefined {
    const { user } = this.#rules;
    if (!user) return undefined;
    const name = user(request);
    check(typeof name === 'string', 'The result of user', 'a string');
    return name;
  }

  #keyOf({ request, call, given }: Attempt): string {
    const { asksForToken } = this.#rules;
    const user = this.#userOf(request);
    if (asksForToken && given) return keyOfToken(given, user);
    const place = given ? [] : [originOf(request.url), call.settings.transport?.identity ?? ''];
    if (user !== undefined) return JSON.stringify([...place, user]);
    // A function that reads nothing of the request finds the user elsewhere, and any difference may matter.
    const context = asksForToken && !this.#clues.includeContext ? keyOfRecord(request.context) : '';
    return JSON.stringify([...place, this.#clues.keyOf(request), context]);
  }
}

const keyOfToken = (token: string, user: string | undefined): string =>
  JSON.stringify({ token, user });
