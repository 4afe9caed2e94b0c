import { FULL } from '../../../src/host/build.js';
import { abortable, ignore } from '../../../src/signals.js';
import { wait } from '../../kit/signals.js';

/** A tab sees another's change to `localStorage` a moment late. So the lock is kept this many milliseconds longer. */
const SETTLING_TIME = 100;

/** Who is at work under each lock in this tab. */
const holders = /* @__PURE__ */ new Map<string, object>();

/** The Web Locks of a browser. A server takes none: Node runs a lock's waiter in the async context of its holder, who may be another visitor. */
export const webLocks = (): LockManager | undefined =>
  !globalThis.location || (FULL && 'Deno' in globalThis) ? undefined : globalThis.navigator?.locks;

/**
 * Does some work under the Web Lock of this name, where there is one.
 * @param timeout After this many milliseconds it neither starts nor keeps the lock, so that one tab cannot block all.
 */
export function withLock<T>(
  name: string | false,
  asker: object,
  timeout: number,
  work: () => Promise<T>,
): Promise<T> {
  const locks = webLocks();
  // Another addon that holds the lock may be waiting for this one's token.
  if (!name || !locks || (holders.get(name) ?? asker) !== asker) return work();
  const signal = AbortSignal.timeout(Math.ceil(timeout));
  return new Promise((resolve) => {
    let hasBegun = false;
    const hold = async (): Promise<void> => {
      hasBegun = true;
      holders.set(name, asker);
      const result = work();
      resolve(result);
      await abortable(result, signal).catch(ignore);
      holders.delete(name);
      await wait(SETTLING_TIME, undefined);
    };
    // A sandboxed frame has the API, and refuses to use it. After the timeout, nobody waits for the result.
    locks
      .request(name, { signal }, hold)
      .catch(() => hasBegun || signal.aborted || resolve(work()));
  });
}
