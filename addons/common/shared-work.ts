import { ignore, onAbort, type Signal } from '../../src/signals.js';
import { Heartbeat, keepAlive } from './workerd.js';

/**
 * Work that many calls wait for, such as the refresh of a token. A call that is aborted stops
 * waiting and leaves nothing behind, however long the work goes on.
 */
export class SharedWork<Result> {
  /** Whether the work has succeeded or failed. */
  hasEnded = false;
  readonly #heartbeat = new Heartbeat();
  readonly #result: Promise<Result>;
  readonly #onDeserted: ((reason: unknown) => void) | undefined;
  /** Waiters are kept here, and not by `then`, which would hold each call in memory for as long as the work hangs. */
  readonly #waiters = new Set<() => void>();

  /** @param onDeserted Gets the abort's reason when the last call that was waiting has left. */
  constructor(result: Promise<Result>, onDeserted?: (reason: unknown) => void) {
    this.#result = result;
    this.#onDeserted = onDeserted;
    const end = (): void => {
      this.hasEnded = true;
      this.#heartbeat.end();
      for (const wake of this.#waiters) wake();
    };
    result.then(end, end);
  }

  /** Whether the work has vanished with the request that began it, as it can on workerd. Then start it again. */
  get isLost(): boolean {
    return !this.hasEnded && this.#heartbeat.hasStopped;
  }

  /** Settles as the work does. Rejects with the signal's reason as soon as it aborts, and once the work `isLost`. */
  wait(signal: Signal | undefined): Promise<Result> {
    if (this.hasEnded) return this.#result;
    return new Promise((resolve, reject) => {
      let release = ignore;
      const leave = (): void => {
        this.#waiters.delete(wake);
        stopLooking();
        release();
      };
      const wake = (): void => {
        leave();
        resolve(this.#result);
      };
      const stopLooking = keepAlive(() => {
        if (!this.isLost) return;
        leave();
        reject(new Error('The request that began this work has ended'));
      });
      this.#waiters.add(wake);
      release = onAbort(signal, (reason) => {
        leave();
        reject(reason);
        if (!this.#waiters.size) this.#onDeserted?.(reason);
      });
    });
  }
}
