import { setWasSent } from '../../src/errors.js';
import { isForNext } from '../../src/host/frameworks/next.js';
import type { Addon, CallInfo } from '../../src/index.js';
import { originOf } from '../../src/request/url.js';
import { LABELS, toIgnored } from '../common/neutral-headers.js';
import { mayStayPending } from '../common/next.js';
import { aListOf, aString, checkOptions } from '../common/options.js';
import { DEDUPE_ORDER } from '../common/orders.js';
import { ShareKey } from '../common/share-key.js';
import { InFlight } from './in-flight.js';
import { SharedRequest } from './shared-request.js';

/** Options of `dedupe()`. */
export interface DedupeOptions {
  /**
   * Headers of your own that do not make two requests different, such as a timestamp. The shared request has the
   * first caller's. A header that the response varies by always counts.
   */
  ignoreHeaders?: readonly string[] | undefined;
}

/**
 * Lets identical GET and HEAD requests that are in flight together share one request.
 * @example const api = hawser(base).addon(dedupe());
 */
export function dedupe(options: DedupeOptions = {}): Addon {
  const { ignoreHeaders } = checkOptions('dedupe', options, {
    ignoreHeaders: aListOf(aString),
  });
  const ignored = [...LABELS, ...toIgnored(ignoreHeaders)];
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
        const origin = originOf(url);
        if (method !== 'GET' && method !== 'HEAD')
          return next(request).finally(() => inFlight.forget(origin));
        if (body != null || isForNext(request.options) || mayStayPending()) return next(request);

        const shareKey = new ShareKey(request, call, DEDUPE_ORDER, ignored);
        const arrival = { request, call, origin, shareKey };
        const running = inFlight.find(arrival);
        if (running) {
          joined.add(call).add(running.arrival.call);
          return running.shared.join(request, call).then((response) => response ?? next(request));
        }
        if (inFlight.isFull) return next(request);

        const shared = new SharedRequest(ignored);
        const response = shared.join(request, call);
        void shared.send(arrival, next, inFlight.add(arrival, shared));
        return response as Promise<Response>;
      },
    },
  };
}
