import { abortable, type Signal } from '../../../src/signals.js';
import { Heartbeat, keepAlive } from '../workerd.js';

/** A token, which is '' if the user is signed out. */
export interface Renewed {
  token: string;
  /** Whether `refresh` gave it. If not, it was found in the store. */
  isFresh?: boolean | undefined;
}

/** How a refresh has ended: with a token, or with an exception. */
export type Renewal = Renewed | { token?: undefined; error: unknown };

/** One run of the user's `refresh`. */
export interface Refresh {
  /** That of the call which began it. */
  readonly origin: string;
  /** Settles when it has ended, or with nothing when it has been given up. */
  readonly outcome: Promise<Renewal | undefined>;
  readonly isRunning?: boolean;
  /** Whether it has vanished with the request that began it, as it can on workerd. */
  readonly isLost: boolean;
  /**
   * Gives nothing if the refresh is too slow, or is lost. It rejects if the signal aborts.
   * @param patience The most milliseconds to wait, if that is less than the refresh has left.
   */
  wait(signal: Signal | undefined, patience?: number): Promise<Renewal | undefined>;
}

/** The small build's, for a page, where no timer keeps a process alive. A worker may be given that build too. */
export function refreshInPage(work: Promise<Renewal>, timeout: number, origin: string): Refresh {
  const heartbeat = new Heartbeat();
  const outcome = new Promise<Renewal | undefined>((resolve) => {
    const timer = setTimeout(resolve, timeout);
    void work.then(resolve).then(() => clearTimeout(timer));
  }).finally(heartbeat.end);
  return {
    origin,
    outcome,
    get isLost() {
      return heartbeat.hasStopped;
    },
    wait: (signal) =>
      new Promise((resolve, reject) => {
        const stopLooking = keepAlive(() => {
          if (!heartbeat.hasStopped) return;
          stopLooking();
          resolve(undefined);
        });
        abortable(outcome, signal).finally(stopLooking).then(resolve, reject);
      }),
  };
}
