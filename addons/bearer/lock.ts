/** A tab sees another's change to `localStorage` a moment late. So the lock is kept this many milliseconds longer. */
const SETTLING_TIME = 100;

/**
 * Does some work under the Web Lock of this name, or at once where there are no Web Locks.
 * @param timeout After this many milliseconds it neither starts nor keeps the lock, so that one tab cannot block all.
 */
export function withLock<T>(name: string, timeout: number, work: () => Promise<T>): Promise<T> {
  const locks = globalThis.navigator?.locks as LockManager | undefined;
  if (!locks) return work();
  const signal = AbortSignal.timeout(Math.ceil(timeout));
  return new Promise((resolve) => {
    let hasBegun = false;
    const hold = (): Promise<unknown> =>
      new Promise((release) => {
        hasBegun = true;
        signal.addEventListener('abort', release);
        const result = work();
        const releaseSoon = (): unknown => setTimeout(release, SETTLING_TIME);
        result.then(releaseSoon, releaseSoon);
        resolve(result);
      });
    // A sandboxed frame has the API, and refuses to use it. After the timeout, nobody waits for the result.
    locks
      .request(name, { signal }, hold)
      .catch(() => hasBegun || signal.aborted || resolve(work()));
  });
}
