import { isWorkerd } from '../../src/host/frameworks/workerd.js';
import type { Signal } from '../../src/signals.js';
import { SharedWork } from '../common/shared-work.js';
import { within } from '../common/within.js';

const TOO_SLOW = /* @__PURE__ */ Symbol('tooSlow');

/** How a refresh has ended: with a token, which is '' if the user is signed out, or with an exception. */
export type Renewal =
  | {
      token: string;
      /** Whether `refresh` gave it. If not, it was found in the store. */
      isFresh: boolean;
    }
  | { token?: undefined; error: unknown };

/**
 * One run of the user's `refresh`. It has a timer only while a call waits for it, since nothing else may keep the
 * process alive. Nor does it hold the request that began it, since it outlives that.
 */
export class Refresh {
  /** Settles when it has ended, or with nothing when it has been given up. */
  readonly outcome: Promise<Renewal | undefined>;
  readonly #deadline: number;
  readonly #shared: SharedWork<Renewal | undefined>;
  #timer: ReturnType<typeof setTimeout> | undefined;
  giveUp!: () => void;

  /** @param origin That of the call which began it. */
  constructor(
    work: Promise<Renewal>,
    timeout: number,
    readonly origin: string,
  ) {
    this.#deadline = performance.now() + timeout;
    this.outcome = new Promise((resolve) => {
      this.giveUp = () => resolve(undefined);
      work.then(resolve, (error: unknown) => resolve({ error }));
    });
    const stopTimer = (): void => {
      clearTimeout(this.#timer);
      this.#timer = undefined;
    };
    this.#shared = new SharedWork(this.outcome, stopTimer);
    void this.outcome.then(stopTimer);
  }

  /** Whether it has vanished with the request that began it, as it can on workerd. */
  get isLost(): boolean {
    return this.#shared.isLost;
  }

  get isRunning(): boolean {
    return !this.#shared.hasEnded && !this.isLost && performance.now() < this.#deadline;
  }

  /**
   * Gives nothing if the refresh is too slow. It rejects if the signal aborts, or the refresh is lost.
   * @param patience The most milliseconds to wait, if that is less than the refresh has left.
   */
  wait(signal: Signal | undefined, patience = Infinity): Promise<Renewal | undefined> {
    const left = Math.max(0, this.#deadline - performance.now());
    const outcome = this.#shared.wait(signal);
    // Many calls may wait, so they share a timer. On workerd, no request may touch another's.
    if (isWorkerd()) patience = Math.min(patience, left);
    else if (!this.#shared.hasEnded && !signal?.aborted)
      this.#timer ??= setTimeout(this.giveUp, left);
    if (patience > left) return outcome;
    return within(patience, outcome, () => TOO_SLOW).catch((error: unknown) => {
      if (error !== TOO_SLOW) throw error;
      return undefined;
    });
  }
}
