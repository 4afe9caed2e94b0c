import { onAbort } from '../../src/tools/signals.js';

/**
 * Work that many calls wait for, such as the refresh of a token. A call that is aborted stops
 * waiting and leaves nothing behind, however long the work goes on.
 */
export class SharedWork<Result> {
  /** Whether the work has succeeded or failed. */
  hasEnded = false;
  readonly #result: Promise<Result>;
  readonly #onDeserted: ((reason: unknown) => void) | undefined;
  /** Not reactions on the promise, which would hold a call for as long as the work hangs. */
  readonly #waiters = new Set<() => void>();

  /** @param onDeserted Gets the abort's reason when the last call that was waiting has left. */
  constructor(result: Promise<Result>, onDeserted?: (reason: unknown) => void) {
    this.#result = result;
    this.#onDeserted = onDeserted;
    const end = (): void => {
      this.hasEnded = true;
      for (const wake of this.#waiters) wake();
    };
    result.then(end, end);
  }

  /** Settles as the work does, or rejects with the signal's reason as soon as it aborts. */
  wait(signal: AbortSignal | undefined): Promise<Result> {
    if (this.hasEnded) return this.#result;
    return new Promise((resolve, reject) => {
      const wake = (): void => {
        this.#waiters.delete(wake);
        release();
        resolve(this.#result);
      };
      this.#waiters.add(wake);
      const release = onAbort(signal, (reason) => {
        this.#waiters.delete(wake);
        reject(reason);
        if (!this.#waiters.size) this.#onDeserted?.(reason);
      });
    });
  }
}
