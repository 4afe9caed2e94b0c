import { isNext, renderStorage } from '../../src/host/frameworks/next.js';

let workUnits: { getStore(): { type: string } | undefined } | undefined;

/**
 * Whether this is a prerender under `cacheComponents`. There the `fetch` of Next.js leaves an uncached request
 * pending until the page's cached parts are done. So such a request must hold nothing that those wait for.
 */
export function mayStayPending(): boolean {
  const render = isNext() ? renderStorage()?.getStore() : undefined;
  if (!render?.cacheComponentsEnabled) return false;
  // Later releases have no flag on the render. They have a global, whose key ends with their version.
  workUnits ??= Object.getOwnPropertySymbols(globalThis)
    .filter(({ description }) => description?.startsWith('@next/work-unit-async-storage'))
    .map((key) => Reflect.get(globalThis, key) as typeof workUnits)[0];
  if (workUnits) return /^prerender(-runtime|-client)?$/.test(workUnits.getStore()?.type ?? '');
  return !!(
    render.isStaticGeneration ||
    render.isBuildTimePrerendering ||
    render.isPrefetchRequest
  );
}
