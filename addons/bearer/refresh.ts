import { abortable, check, type HawserRequest, TimeoutError } from '../../src/index.js';
import { within } from '../kit/wait.js';

const tooSlow = Symbol('tooSlow');

/**
 * One run of the user's `refresh`. It has no timer, since only a call that waits for it may keep the
 * process alive. Nor does it hold the request that began it, since it outlives that.
 */
export class Refresh {
  /** Settles when the refresh has ended or has been given up. */
  readonly outcome: Promise<string | typeof tooSlow>;
  readonly #timeout: number;
  readonly #deadline: number;
  /** Not reactions on `outcome`, where a call that has left would stay for as long as the refresh hangs. */
  readonly #waiters = new Set<() => void>();
  #giveUp: (() => void) | undefined;
  #hasEnded = false;

  /**
   * @param result What `refresh` gives.
   * @param onToken Hears of the new token before those who wait for it do.
   */
  constructor(result: Promise<unknown>, timeout: number, onToken: (token: string) => void) {
    this.#timeout = timeout;
    this.#deadline = performance.now() + timeout;
    const givenUp = new Promise((resolve) => (this.#giveUp = () => resolve(tooSlow)));
    this.outcome = Promise.race([result, givenUp])
      .finally(() => {
        this.#hasEnded = true;
        this.#waiters.forEach((wake) => wake());
      })
      .then((token) => {
        if (token === tooSlow) return tooSlow;
        // One that no header can hold would never go out, and so never get the 401 that replaces it.
        const isToken = typeof token === 'string' && /^[ -~]+$/.test(token);
        check(isToken, 'The result of refresh', 'the new token, as one line of text');
        onToken(token);
        return token;
      });
    // All the calls that wait for it may have been aborted by the time it fails.
    this.outcome.catch(() => {});
  }

  get isOver(): boolean {
    return this.#hasEnded || performance.now() >= this.#deadline;
  }

  /** Gives the new token, or rejects: with what the refresh threw, the request's abort or a `TimeoutError`. */
  async tokenFor(request: HawserRequest): Promise<string> {
    const timedOut = (): TimeoutError => {
      this.giveUp();
      return new TimeoutError(request, 'refreshTimeout', this.#timeout);
    };
    if (!this.#hasEnded) {
      let wake!: () => void;
      const ended = new Promise<void>((resolve) => this.#waiters.add((wake = resolve)));
      const timeLeft = Math.max(0, this.#deadline - performance.now());
      await within(timeLeft, abortable(ended, request.signal), timedOut).finally(() =>
        this.#waiters.delete(wake),
      );
    }
    const token = await this.outcome;
    if (token === tooSlow) throw timedOut();
    return token;
  }

  giveUp(): void {
    this.#giveUp?.();
  }
}
