import { abortable, MAX_DELAY } from '../../src/index.js';

/** Waits, or rejects with the signal's reason as soon as it aborts. No timer is left behind. */
export function wait(ms: number, signal: AbortSignal | undefined): Promise<void> {
  let timer: ReturnType<typeof setTimeout>;
  const elapsed = new Promise<void>(
    (resolve) => (timer = setTimeout(resolve, Math.min(ms, MAX_DELAY))),
  );
  return abortable(elapsed, signal).finally(() => clearTimeout(timer));
}

/** Settles as `work` does, or rejects with what `tooSlow` gives after `ms`. The work is not cancelled. */
export function within<T>(
  ms: number,
  work: T | PromiseLike<T>,
  tooSlow: () => unknown,
): Promise<T> {
  let timer: ReturnType<typeof setTimeout>;
  return new Promise<T>((resolve, reject) => {
    timer = setTimeout(() => reject(tooSlow()), ms);
    Promise.resolve(work).then(resolve, reject);
  }).finally(() => clearTimeout(timer));
}
