import { isForNext } from '../../src/host/frameworks/next.js';

let hasWarned = false;

/** Next.js renders and caches a page by the options that its own `fetch` sees, and it sees none of these requests. */
export function warnOfNextOptions(init: RequestInit & { next?: unknown }): void {
  if (hasWarned || !isForNext(init)) return;
  hasWarned = true;
  process.emitWarning(
    `nodeTransport() does not use the fetch of Next.js, so the option "${init.next ? 'next' : 'cache'}" ` +
      'neither makes a page dynamic nor revalidates it. Use the default transport for this call, or ' +
      "use connection() or the route's own revalidate.",
    { code: 'HAWSER_NEXT_OPTIONS' },
  );
}
