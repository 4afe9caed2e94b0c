import { isWorkerd } from '../../../src/host/frameworks/workerd.js';
import type { Signal } from '../../../src/signals.js';
import { SharedWork } from '../shared-work.js';

/** A token, which is '' if the user is signed out. */
export interface Renewed {
  token: string;
  /** Whether `refresh` gave it. If not, it was found in the store. */
  isFresh?: boolean | undefined;
}

/** How a refresh has ended: with a token, or with an exception. */
export type Renewal = Renewed | { token?: undefined; error: unknown };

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
      void work.then(resolve);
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
   * Gives nothing if the refresh is too slow, or is lost. It rejects if the signal aborts.
   * @param patience The most milliseconds to wait, if that is less than the refresh has left.
   */
  wait(signal: Signal | undefined, patience = Infinity): Promise<Renewal | undefined> {
    const left = Math.max(0, this.#deadline - performance.now());
    const outcome = this.#shared.wait(signal).catch((error: unknown) => {
      if (!this.isLost) throw error;
      return undefined;
    });
    // Many calls may wait, so they share a timer. On workerd, no request may touch another's.
    if (isWorkerd()) patience = Math.min(patience, left);
    else if (!this.#shared.hasEnded && !signal?.aborted)
      this.#timer ??= setTimeout(this.giveUp, left);
    if (patience > left) return outcome;
    let timer: ReturnType<typeof setTimeout>;
    const impatience = new Promise<undefined>(
      (resolve) => (timer = setTimeout(() => resolve(undefined), patience)),
    );
    return Promise.race([outcome, impatience]).finally(() => clearTimeout(timer));
  }
}

/** Makes room for a new refresh under `key`. One that hangs after all its callers have left has nobody else to give it up. */
export function dropEnded(running: Map<string, Refresh>, key: string): void {
  const earlier = running.get(key);
  if (!earlier?.isRunning) earlier?.giveUp();
  running.delete(key);
  for (const [oldest, other] of running) {
    if (other.isRunning) break;
    other.giveUp();
    running.delete(oldest);
  }
}
