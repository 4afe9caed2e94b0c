import {
  type CallInfo,
  type HawserRequest,
  onAbort,
  throwIfAborted,
  type Transport,
} from '../../src/index.js';
import { Lifetime } from '../kit/index.js';
import { type Refusal, TokenError } from './error.js';
import type { Grant } from './grant.js';

/** Times are on the clock of `Date.now()`, which goes on while a machine sleeps. */
export interface Token {
  readonly value: string;
  readonly expiresAt: number;
  renewAt: number;
}

type Outcome = { token: Token } | { refusal: Refusal } | { error: unknown };

/** One token request. It lasts while any call waits for it. */
interface Renewal {
  lifetime: Lifetime;
  waiters: Set<(outcome: Outcome) => void>;
}

/** The longest that calls wait for a new token while the old one is still good, in milliseconds. */
const MAX_EARLY_WAIT = 2000;

/** One client's token, and its renewal, once for all calls. There is no timer: a call starts each renewal. */
export class Tokens {
  readonly #grant: Grant;
  readonly #renewBefore: number;
  readonly #timeout: number;
  #token: Token | undefined;
  #renewal: Renewal | undefined;

  constructor(grant: Grant, renewBefore: number, timeout: number) {
    this.#grant = grant;
    this.#renewBefore = renewBefore;
    this.#timeout = timeout;
  }

  async get(request: HawserRequest, call: CallInfo): Promise<Token> {
    for (;;) {
      throwIfAborted(request.signal);
      const old = this.#token;
      if (old && Date.now() < old.renewAt) return old;
      const wasEarly = !!old && Date.now() < old.expiresAt;
      const outcome = await this.#wait(
        this.#renewal ?? this.#start(call.settings.transport),
        request.signal,
      );
      if ('token' in outcome) return outcome.token;
      if ('error' in outcome) throw outcome.error;
      if (!wasEarly) throw new TokenError(request, outcome.refusal);
    }
  }

  /** Forgets a token that a server has refused, unless another call has already replaced it. */
  drop(token: Token): void {
    if (this.#token === token) this.#token = undefined;
  }

  #wait(renewal: Renewal, signal: AbortSignal | undefined): Promise<Outcome> {
    return new Promise((resolve) => {
      const wake = (outcome: Outcome): void => {
        release();
        resolve(outcome);
      };
      renewal.waiters.add(wake);
      const release = onAbort(signal, (error) => {
        renewal.waiters.delete(wake);
        resolve({ error });
        if (renewal.waiters.size) return;
        if (this.#renewal === renewal) this.#renewal = undefined;
        renewal.lifetime.abort(error);
      });
    });
  }

  #start(transport: Transport | undefined): Renewal {
    const renewal: Renewal = { lifetime: new Lifetime([undefined]), waiters: new Set() };
    const finish = (outcome: Outcome): void => {
      if (this.#renewal === renewal) this.#renewal = undefined;
      renewal.waiters.forEach((wake) => wake(outcome));
    };
    this.#renew(transport, renewal.lifetime.signal).then(finish, (error: unknown) =>
      finish({ error }),
    );
    return (this.#renewal = renewal);
  }

  async #renew(
    transport: Transport | undefined,
    signal: AbortSignal | undefined,
  ): Promise<Outcome> {
    const old = this.#token;
    const askedAt = Date.now();
    const isEarly = old && askedAt < old.expiresAt;
    const result = await this.#grant(
      transport,
      signal,
      isEarly ? Math.min(this.#timeout, MAX_EARLY_WAIT) : this.#timeout,
    );
    if ('reason' in result) {
      // The old token serves meanwhile, and the next try comes halfway to its expiry.
      if (old) old.renewAt = (Date.now() + old.expiresAt) / 2;
      return { refusal: result };
    }
    const expiresAt = askedAt + result.life;
    this.#token = {
      value: result.value,
      expiresAt,
      renewAt: expiresAt - Math.min(this.#renewBefore, result.life / 2),
    };
    return { token: this.#token };
  }
}
