import { abortable, onAbort } from './signals.js';

/** @param unread The response that lives on, if the lifetime ends by handing one over unread. */
type Cleanup = (unread?: Response) => void;

/**
 * The span of a piece of work: its deadline, the signals that abort it, and the clean-ups that run at its
 * end. A call has one. Work that is shared, races or goes on in the background has its own.
 */
export class Lifetime {
  /** Aborts with the lifetime. With no timeout and an empty list of signals there is none. */
  readonly signal: AbortSignal | undefined;
  isOver = false;
  readonly #controller: AbortController | undefined;
  readonly #cleanups: Cleanup[] = [];

  /**
   * @param signals Any of them aborts it. `[undefined]` makes one that only `abort` does.
   * @param expired Gives the reason to abort with after `timeout` milliseconds.
   */
  constructor(
    signals: readonly (AbortSignal | undefined)[],
    timeout?: number | false,
    expired?: () => unknown,
  ) {
    if (signals.length || timeout) this.#controller = new AbortController();
    this.signal = this.#controller?.signal;
    for (const signal of signals) this.onEnd(this.follow(signal));
    // A timer cannot wait for longer, and would fire at once.
    if (timeout && timeout < 2 ** 31) {
      const timer = setTimeout(() => this.abort(expired?.()), timeout);
      this.onEnd(() => clearTimeout(timer));
    }
  }

  /** Aborts the signal. Whoever made the lifetime still has to end it. */
  abort(reason: unknown): void {
    // React Native's signals keep no reason by themselves.
    const signal: { reason?: unknown } | undefined = this.signal;
    if (signal && !('reason' in signal)) signal.reason = reason;
    this.#controller?.abort(reason);
  }

  /** Aborts when `signal` does, also after the end. Returns a function that cuts the link. */
  follow(signal: AbortSignal | undefined): () => void {
    return onAbort(signal, (reason) => this.abort(reason));
  }

  /** @internal Settles as `work` does, or rejects as soon as the lifetime is aborted. */
  race<T>(work: T | PromiseLike<T>): Promise<T> {
    return abortable(work, this.signal);
  }

  /** Runs `cleanup` at the end, or now if that has come. It must not throw. */
  onEnd(cleanup: Cleanup): void {
    if (this.isOver) cleanup();
    else this.#cleanups.push(cleanup);
  }

  /** Runs the clean-ups, and lets go of them. */
  end(unread?: Response): void {
    this.isOver = true;
    for (const cleanup of this.#cleanups.splice(0)) cleanup(unread);
  }
}
