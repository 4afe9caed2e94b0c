import { FULL } from '../build.js';

/** Whether Next.js has put its own `fetch` in place of the global one. */
export const isNext = (): boolean => FULL && Symbol.for('next-patch') in globalThis;

/** Whether a request has options by which Next.js caches and renders the page that makes it. Its `fetch` must then see it. */
export const isForNext = ({ next, cache }: { next?: unknown; cache?: unknown }): boolean =>
  !!(next ?? (cache && isNext()));

/** What Next.js knows of the page that it is rendering. */
type Render = Partial<
  Record<
    | 'cacheComponentsEnabled'
    | 'isBuildTimePrerendering'
    | 'isPrefetchRequest'
    | 'isStaticGeneration',
    boolean
  >
>;

interface RenderStorage {
  getStore(): Render | undefined;
  run<T>(store: undefined, work: () => T): T;
}

/** The `fetch` of Next.js gives the storage that holds the page being rendered. */
export const renderStorage = (): RenderStorage | undefined =>
  (
    globalThis.fetch as { __nextGetStaticStore?(): RenderStorage } | undefined
  )?.__nextGetStaticStore?.();

/**
 * Reads the clock, or a random number, for bookkeeping. Next.js fails a prerender that reads either, in
 * case the value ends up in the page. So there `read` runs outside the render.
 */
export function outsideRender<T>(read: () => T): T {
  const storage = FULL && renderStorage();
  return storage ? storage.run(undefined, read) : read();
}

/** `Date.now()`, for bookkeeping: see {@link outsideRender}. */
export const dateNow = (): number => (FULL ? outsideRender(Date.now) : Date.now());

/** `Math.random()`, likewise. */
export const random = (): number => (FULL ? outsideRender(Math.random) : Math.random());
