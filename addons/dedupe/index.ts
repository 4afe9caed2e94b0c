import { isForNext, mayStayPending } from '../../src/hosts/next.js';
import type { Addon, CallInfo, HawserRequest } from '../../src/index.js';
import { Asker, describeUrl } from '../kit/index.js';
import { identityOf, keyOfRecord } from '../tables/identity.js';
import { SharedRequest } from './shared-request.js';

/** After the user's own middleware, which may yet change the request. */
const ORDER = 10;

/** With this many different requests in flight, further ones go out unshared. */
const MAX_SHARED = 10_000;

/** Middleware further in counts by its identity even if it adds nothing: each may have a jar or a log to fill. */
function keyOf(
  { method, url, headers, options }: HawserRequest,
  { settings }: CallInfo,
  asker: Asker,
): string {
  const inner = settings.addons.flatMap(({ middleware }) => [
    middleware?.reuse,
    middleware?.network,
  ]);
  return JSON.stringify([
    method,
    url,
    keyOfRecord(headers),
    keyOfRecord(options),
    asker.added,
    [settings.transport, ...inner].filter(Boolean).map(identityOf),
  ]);
}

/**
 * Lets identical GET and HEAD requests that are in flight together share one request.
 * @example const api = hawser(base).addon(dedupe());
 */
export function dedupe(): Addon {
  const inFlight = new Map<string, SharedRequest>();

  /** A read that began before a write ended may be stale, so no later read joins it. */
  function forget(written: string): void {
    const path = describeUrl(written);
    for (const [key, shared] of inFlight) if (shared.path === path) inFlight.delete(key);
  }

  return {
    name: 'dedupe',
    order: ORDER,
    identity: '',
    middleware: {
      reuse(request, next, call) {
        if (request.method !== 'GET' && request.method !== 'HEAD') {
          return next(request).finally(() => forget(request.url));
        }
        if (isForNext(request.options) || mayStayPending()) return next(request);
        const asker = new Asker(request, call, ORDER);
        const key = keyOf(request, call, asker);
        const running = inFlight.get(key);
        if (running?.isInReach())
          return running.join(request, call).then((response) => response ?? next(request));
        if (inFlight.size >= MAX_SHARED) return next(request);

        const shared = new SharedRequest(describeUrl(request.url), () => {
          if (inFlight.get(key) === shared) inFlight.delete(key);
        });
        inFlight.set(key, shared);
        const response = shared.join(request, call);
        void shared.send(request, next, call, asker);
        return response as Promise<Response>;
      },
    },
  };
}
