import { setWasSent } from '../../src/errors.js';
import { isForNext } from '../../src/host/frameworks/next.js';
import type { Addon, CallInfo } from '../../src/index.js';
import { mayStayPending } from '../common/next.js';
import { aListOf, aString, checkOptions } from '../common/options.js';
import { DEDUPE_ORDER } from '../common/orders.js';
import { ShareKey } from '../common/share-key.js';
import { InFlight } from './in-flight.js';
import { SharedRequest } from './shared-request.js';

/** Options of `dedupe()`. */
export interface DedupeOptions {
  /**
   * Headers that do not make two requests different, such as a request ID. The shared request has the first
   * caller's. A credential always counts, and so does a header that the response varies by.
   */
  ignoreHeaders?: readonly string[] | undefined;
}

/**
 * Lets identical GET and HEAD requests that are in flight together share one request.
 * @example const api = hawser(base).addon(dedupe({ ignoreHeaders: ['x-request-id'] }));
 */
export function dedupe(options: DedupeOptions = {}): Addon {
  const { ignoreHeaders = [] } = checkOptions('dedupe', options, {
    ignoreHeaders: aListOf(aString),
  });
  const ignored = ignoreHeaders.map((name) => name.toLowerCase());
  const inFlight = new InFlight(ignored);
  /** The calls that have shared a request. Their errors must say `wasSent`, even if they sent nothing themselves. */
  const joined = new WeakSet<CallInfo>();

  return {
    name: 'dedupe',
    order: DEDUPE_ORDER,
    identity: '',
    mapError(error, call) {
      if (joined.has(call)) setWasSent(error, true);
      return error;
    },
    middleware: {
      reuse(request, next, call) {
        const { method, url, body } = request;
        if (method !== 'GET' && method !== 'HEAD')
          return next(request).finally(() => inFlight.forget(url));
        if (body != null || isForNext(request.options) || mayStayPending()) return next(request);

        const asked = { request, call, shareKey: new ShareKey(request, call, DEDUPE_ORDER) };
        const running = inFlight.find(asked);
        if (running) {
          joined.add(call).add(running.asked.call);
          return running.shared.join(request, call).then((response) => response ?? next(request));
        }
        if (inFlight.isFull) return next(request);

        const shared = new SharedRequest(ignored);
        const response = shared.join(request, call);
        void shared.send(asked, next, inFlight.add(asked, shared));
        return response as Promise<Response>;
      },
    },
  };
}
