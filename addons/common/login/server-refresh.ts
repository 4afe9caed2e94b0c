import { isWorkerd } from '../../../src/host/frameworks/workerd.js';
import type { Signal } from '../../../src/signals.js';
import { SharedWork } from '../shared-work.js';
import { within } from '../within.js';
import type { Refresh, Renewal } from './refresh.js';

const TOO_SLOW = /* @__PURE__ */ Symbol('tooSlow');

/**
 * A refresh on a server. It has a timer only while a call waits for it, since nothing else may keep the
 * process alive. Nor does it hold the request that began it, since it outlives that.
 */
export class ServerRefresh implements Refresh {
  readonly outcome: Promise<Renewal | undefined>;
  readonly #deadline: number;
  readonly #shared: SharedWork<Renewal | undefined>;
  #timer: ReturnType<typeof setTimeout> | undefined;
  giveUp!: () => void;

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

  get isLost(): boolean {
    return this.#shared.isLost;
  }

  get isRunning(): boolean {
    return !this.#shared.hasEnded && !this.isLost && performance.now() < this.#deadline;
  }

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
    return within(patience, outcome, () => TOO_SLOW).catch((error: unknown) => {
      if (error !== TOO_SLOW) throw error;
      return undefined;
    });
  }
}

/** Makes room for a new refresh under `key`. One that hangs after all its callers have left has nobody else to give it up. */
export function dropEnded(running: Map<string, ServerRefresh>, key: string): void {
  const earlier = running.get(key);
  if (!earlier?.isRunning) earlier?.giveUp();
  running.delete(key);
  for (const [oldest, other] of running) {
    if (other.isRunning) break;
    other.giveUp();
    running.delete(oldest);
  }
}
