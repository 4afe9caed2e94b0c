/** In how many steps `within` waits. A stall of the event loop, however long, uses up only one. */
const STEPS = 4;

/**
 * Settles as `work` does, or rejects with what `tooSlow` gives after `ms`. The work is not cancelled.
 * An answer that arrived while the event loop was stalled still counts.
 */
export function within<T>(
  ms: number,
  work: T | PromiseLike<T>,
  tooSlow: () => unknown,
): Promise<T> {
  let timer: ReturnType<typeof setTimeout>;
  return new Promise<T>((resolve, reject) => {
    const step = (left: number): void => {
      const length = Math.min(left, Math.ceil(ms / STEPS));
      timer = setTimeout(() => (left > length ? step(left - length) : reject(tooSlow())), length);
    };
    step(ms);
    Promise.resolve(work).then(resolve, reject);
  }).finally(() => clearTimeout(timer));
}
