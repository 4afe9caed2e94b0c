import { check } from '../../src/check.js';
import { type HawserRequest, TimeoutError } from '../../src/index.js';
import { SharedWork } from '../common/shared-work.js';
import { within } from '../common/within.js';

const tooSlow = Symbol('tooSlow');

/**
 * One run of the user's `refresh`. It has no timer, since only a call that waits for it may keep the
 * process alive. Nor does it hold the request that began it, since it outlives that.
 */
export class Refresh {
  /** Settles when the refresh has ended or has been given up. */
  readonly outcome: Promise<string | typeof tooSlow>;
  /** If the session may be of several users: the key of the requests that may use this refresh's token. */
  sharedWith: string | undefined;
  readonly #timeout: number;
  readonly #deadline: number;
  readonly #shared: SharedWork<string | typeof tooSlow>;
  #giveUp: (() => void) | undefined;

  /**
   * @param result What `refresh` gives.
   * @param onToken Hears of the new token, or `''` for signed out, before those who wait for it do.
   */
  constructor(
    result: Promise<unknown>,
    timeout: number,
    onToken: (token: string, by: Refresh) => void,
  ) {
    this.#timeout = timeout;
    this.#deadline = performance.now() + timeout;
    const givenUp = new Promise((resolve) => (this.#giveUp = () => resolve(tooSlow)));
    this.outcome = Promise.race([result, givenUp]).then((token) => {
      if (token === tooSlow) return tooSlow;
      if (token === null) {
        onToken('', this);
        return '';
      }
      // One that no header can hold would never go out, and so never get the 401 that replaces it.
      const isToken = typeof token === 'string' && /^[ -~]+$/.test(token);
      check(isToken, 'The result of refresh', 'the new token, as one line of text, or null');
      onToken(token, this);
      return token;
    });
    this.#shared = new SharedWork(this.outcome);
  }

  get isOver(): boolean {
    return this.#shared.hasEnded || performance.now() >= this.#deadline;
  }

  /** Whether it has vanished with the request that began it, as it can on workerd. */
  get isLost(): boolean {
    return this.#shared.isLost;
  }

  /** Gives the new token, or `''` for signed out. It rejects with what the refresh threw, the request's abort or a `TimeoutError`. */
  async tokenFor(request: HawserRequest): Promise<string> {
    const timedOut = (): TimeoutError => {
      this.giveUp();
      return new TimeoutError(request, 'refreshTimeout', this.#timeout);
    };
    const timeLeft = Math.max(0, this.#deadline - performance.now());
    const token = await within(timeLeft, this.#shared.wait(request.signal), timedOut);
    if (token === tooSlow) throw timedOut();
    return token;
  }

  giveUp(): void {
    this.#giveUp?.();
  }
}
