import { type Addon, type CallInfo, describeUrl, type HawserRequest } from '../../src/index.js';
import { identityOf, keyOfRecord } from '../kit/identity.js';
import { ORDER } from '../order.js';
import { SharedRequest } from './shared-request.js';

/** With this many different requests in flight, further ones go out unshared. */
const MAX_SHARED = 10_000;

/**
 * Lets identical GET and HEAD requests that are in flight together share one request.
 * @example const api = hawser(base).addon(dedupe());
 */
export function dedupe(): Addon {
  const inFlight = new Map<string, SharedRequest>();

  // Two requests are the same only if all that can change the answer is. A transport can hold a
  // client certificate, and middleware further in can add credentials.
  function keyOf(
    { method, url, headers, options, context }: HawserRequest,
    { settings }: CallInfo,
  ): string {
    const inner = settings.addons.flatMap(({ middleware }) => [
      middleware?.reuse,
      middleware?.network,
    ]);
    // The user's own middleware may take them from the context.
    const mayReadContext = settings.addons.some(
      ({ name = '', middleware }) =>
        !Object.hasOwn(ORDER, name) && (middleware?.reuse ?? middleware?.network),
    );
    return JSON.stringify([
      method,
      url,
      keyOfRecord(headers),
      keyOfRecord(options),
      mayReadContext && keyOfRecord(context),
      [settings.transport, ...inner].filter(Boolean).map(identityOf),
    ]);
  }

  /** A read that began before a write ended may be stale, so no later read joins it. */
  function forget(written: string): void {
    const path = describeUrl(written);
    for (const [key, shared] of inFlight) if (shared.path === path) inFlight.delete(key);
  }

  return {
    name: 'dedupe',
    order: ORDER.dedupe,
    middleware: {
      reuse(request, next, call) {
        if (request.method !== 'GET' && request.method !== 'HEAD') {
          return next(request).finally(() => forget(request.url));
        }
        const key = keyOf(request, call);
        const running = inFlight.get(key);
        if (running) return running.join(request, call);
        if (inFlight.size >= MAX_SHARED) return next(request);

        const shared = new SharedRequest(describeUrl(request.url), () => {
          if (inFlight.get(key) === shared) inFlight.delete(key);
        });
        inFlight.set(key, shared);
        const response = shared.join(request, call);
        void shared.send(request, next, call);
        return response;
      },
    },
  };
}
