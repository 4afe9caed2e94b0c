import { dateNow } from '../../src/host/frameworks/next.js';
import type { CallInfo, HawserRequest, Transport } from '../../src/index.js';
import { Lifetime } from '../../src/lifetime.js';
import { throwIfAborted } from '../../src/signals.js';
import { mayStayPending } from '../common/next.js';
import { MAX_SERVER_WAIT } from '../common/server-wait.js';
import { SharedWork } from '../common/shared-work.js';
import { type Refusal, TokenError } from './error.js';
import type { Grant } from './grant.js';

/** Times are on the clock of `Date.now()`, which goes on while a machine sleeps. */
export interface Token {
  readonly value: string;
  readonly expiresAt: number;
  renewAt: number;
}

/** The longest that calls wait for a new token while the old one is still good, in milliseconds. */
const MAX_EARLY_WAIT = 2000;

/** A timer may fire this many milliseconds early, and a retry that has waited must not meet the pause again. */
const TIMER_ERROR = 5;

/** One client's token, and its renewal, once for all calls. There is no timer: a call starts each renewal. */
export class Tokens {
  readonly #grant: Grant;
  readonly #renewBefore: number;
  readonly #timeout: number;
  #token: Token | undefined;
  /** The token request that is under way. It lasts while any call waits for it. */
  #renewal: SharedWork<Token | Refusal> | undefined;
  /** A refusal that named a wait, and until when the issuer is left alone for it. */
  #pause: { refusal: Refusal; endsAt: number; namedEnd: number } | undefined;

  constructor(grant: Grant, renewBefore: number, timeout: number) {
    this.#grant = grant;
    this.#renewBefore = renewBefore;
    this.#timeout = timeout;
  }

  async get(request: HawserRequest, call: CallInfo): Promise<Token> {
    for (;;) {
      throwIfAborted(request.signal);
      const old = this.#token;
      if (old && dateNow() < old.renewAt) return old;
      const wasEarly = !!old && dateNow() < old.expiresAt;
      const pause = this.#pause;
      if (pause && dateNow() < pause.endsAt) {
        if (wasEarly) return old;
        const refusal = { ...pause.refusal, retryAfter: pause.namedEnd - dateNow() };
        throw new TokenError(request, refusal, call.sent > 0);
      }
      const running = this.#renewal?.isLost ? undefined : this.#renewal;
      const renewal = running ?? this.#start(call.settings.transport);
      if (!mayStayPending()) this.#renewal = renewal;
      const outcome = await renewal.wait(request.signal).catch((error: unknown) => {
        if (!renewal.isLost) throw error;
      });
      if (!outcome) continue;
      if ('value' in outcome) return outcome;
      if (!wasEarly) throw new TokenError(request, outcome, call.sent > 0);
    }
  }

  /** Forgets a token that a server has refused, unless another call has already replaced it. */
  drop(token: Token): void {
    if (this.#token === token) this.#token = undefined;
  }

  #start(transport: Transport | undefined): SharedWork<Token | Refusal> {
    const lifetime = new Lifetime();
    const forget = (): void => {
      if (this.#renewal === renewal) this.#renewal = undefined;
    };
    const renewal = new SharedWork(
      this.#renew(transport, lifetime.signal).finally(forget),
      (reason) => {
        forget();
        lifetime.abort(reason);
      },
    );
    return renewal;
  }

  async #renew(
    transport: Transport | undefined,
    signal: AbortSignal | undefined,
  ): Promise<Token | Refusal> {
    const old = this.#token;
    const askedAt = dateNow();
    const isEarly = old && askedAt < old.expiresAt;
    const result = await this.#grant(
      transport,
      signal,
      isEarly ? Math.min(this.#timeout, MAX_EARLY_WAIT) : this.#timeout,
    );
    if ('reason' in result) {
      if (result.retryAfter) {
        const namedEnd = dateNow() + result.retryAfter;
        const endsAt = Math.min(namedEnd, dateNow() + MAX_SERVER_WAIT) - TIMER_ERROR;
        this.#pause = { refusal: result, endsAt, namedEnd };
      }
      // The old token serves meanwhile, and the next try comes halfway to its expiry.
      if (old) old.renewAt = (dateNow() + old.expiresAt) / 2;
      return result;
    }
    const expiresAt = askedAt + result.life;
    this.#token = {
      value: result.value,
      expiresAt,
      renewAt: expiresAt - Math.min(this.#renewBefore, result.life / 2),
    };
    return this.#token;
  }
}
