/** The `fetch` of Next.js, which gives the storage that holds the page being rendered. */
interface NextFetch {
  __nextGetStaticStore?(): { run<T>(store: undefined, work: () => T): T };
}

/**
 * Reads the clock, or a random number, for bookkeeping. Next.js fails a prerender that reads either, in
 * case the value ends up in the page. So there `read` runs outside the render.
 */
export function unwatched<T>(read: () => T): T {
  const storage = (globalThis.fetch as NextFetch | undefined)?.__nextGetStaticStore?.();
  return storage ? storage.run(undefined, read) : read();
}

/** `Date.now()`, for bookkeeping: see {@link unwatched}. */
export const dateNow = (): number => unwatched(Date.now);

const isNext = (): boolean => Symbol.for('next-patch') in globalThis;

/** Whether a request has options by which Next.js caches and renders the page that makes it. Its `fetch` must then see it. */
export const isForNext = ({ next, cache }: { next?: unknown; cache?: unknown }): boolean =>
  !!(next ?? (cache && isNext()));

let workUnits: { getStore(): { type: string } | undefined } | undefined;

/**
 * Whether this is a prerender under `cacheComponents`. There the `fetch` of Next.js leaves an uncached request
 * pending until the page's cached parts are done. So such a request must hold nothing that those wait for.
 */
export function mayStayPending(): boolean {
  if (!isNext()) return false;
  // The key ends with the version of Next.js.
  workUnits ??= Object.getOwnPropertySymbols(globalThis)
    .filter(({ description }) => description?.startsWith('@next/work-unit-async-storage'))
    .map((key) => Reflect.get(globalThis, key) as typeof workUnits)[0];
  return /^prerender(-runtime|-client)?$/.test(workUnits?.getStore()?.type ?? '');
}
