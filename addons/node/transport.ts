import { checkNumber, MAX_DELAY } from '../../src/check.js';
import { hasLeft } from '../../src/host/departures.js';
import { ProtocolFailure } from '../../src/host/failures.js';
import { followHops, isHop } from '../../src/host/redirects/follow.js';
import { type Hop, MAX_REDIRECTS, type RedirectRules } from '../../src/host/redirects/hop.js';
import { checkIntegrity } from '../../src/host/redirects/integrity.js';
import type { TransportTraits } from '../../src/index.js';
import { discard } from '../../src/response/response.js';
import { isRedirect } from '../../src/response/status.js';
import { signalOf, throwIfAborted } from '../../src/signals.js';
import { type Answer, Exchange } from './exchange.js';
import { identityOf } from './identity.js';
import { bodyOf, checkInit, headersOf, methodOf } from './init.js';
import { LazyResponse } from './lazy-response.js';
import { locate } from './locate.js';
import { warnOfNextOptions } from './next-options.js';
import {
  checkTransportOptions,
  type Dispatcher,
  isDispatcher,
  type NodeTransportOptions,
} from './options.js';
import { toOutgoing } from './outgoing.js';
import { blocked } from './routes/guard.js';
import { Router } from './routes/index.js';
import { Running } from './running.js';
import { statsKey } from './stats.js';

/** A transport with connections of its own. It has the signature of `fetch`, for a URL. */
export interface NodeTransport extends TransportTraits {
  (url: string, init?: RequestInit): Promise<Response>;
  /**
   * Like `close()`, and aborts the requests that are still running after `timeout` milliseconds.
   * @example await transport.close({ timeout: 5000 })
   */
  close(options: { timeout?: number | undefined }): Promise<void>;
  /** Closes the connections, once the requests on them have ended. Later requests fail. */
  close(): Promise<void>;
}

/**
 * A transport on undici's dispatcher: it behaves as `fetch` does, without most of its cost.
 * @example const api = hawser(base).transport(nodeTransport());
 */
export function nodeTransport(given: NodeTransportOptions = {}): NodeTransport {
  const options = checkTransportOptions(given);
  const agent = options.dispatcher ? undefined : new Router(options);
  const fallback = (agent ?? options.dispatcher) as Dispatcher;
  const rules = {
    max: MAX_REDIRECTS,
    keepHeaders: options.keepHeaders ?? [],
    decodes: options.decompress !== false,
  };
  const running = new Running(agent);

  const transport = (url: string, init: RequestInit = {}): Promise<Response> => {
    const { dispatcher } = init as { dispatcher?: unknown };
    const isHttp = /^https?:/i.test(url);
    warnOfNextOptions(init);
    if (options.allowAddress && (!isHttp || dispatcher))
      return Promise.reject(
        blocked('allowAddress cannot guard another dispatcher, or a URL that is not HTTP'),
      );
    // `data:` and `blob:` need no connection, and `fetch` has the right error for any other scheme.
    if (!isHttp) return fetch(url, init);
    // Another dispatcher need not tell when it begins to write.
    if (agent && !dispatcher && !(hasLeft in init)) Reflect.set(init, hasLeft, false);
    return send(isDispatcher(dispatcher) ? dispatcher : fallback, url, init, rules, running);
  };
  return Object.assign(transport, {
    identity: identityOf(options),
    keepHeaders: rules.keepHeaders,
    sendsAsIs: true,
    sendsGetBody: true,
    showsRedirects: true,
    validate: checkInit,
    [statsKey]: () => running.stats(),
    // `close` may be passed as an event listener, so an argument that is not an object is ignored.
    close(given?: { timeout?: number | undefined }) {
      const timeout = given?.timeout ?? Infinity;
      if (timeout !== Infinity) checkNumber(timeout, 'close timeout', 0, MAX_DELAY);
      return running.close(timeout);
    },
  });
}

/**
 * Called a microtask after the headers. By then a small body has arrived whole, and needs no clean-up on
 * garbage collection.
 */
const toResponse = ({ head, body }: Answer): Response => new LazyResponse(head, body);

async function send(
  dispatcher: Dispatcher,
  url: string,
  init: RequestInit,
  rules: RedirectRules & { decodes: boolean },
  running: Running,
): Promise<Response> {
  checkInit(url, init);
  const { redirect = 'follow', integrity } = init;
  const signal = signalOf(init);
  const first: Hop = { url, method: methodOf(init), headers: headersOf(init), body: bodyOf(init) };

  function exchange(hop: Hop): Promise<Answer> {
    throwIfAborted(signal);
    running.checkRedirect();
    const target = locate(hop.url);
    const outgoing = toOutgoing(target, hop, init.cache);
    const started = new Exchange(target, hop.method, hop !== first, init, running.exchanges);
    return started.start(dispatcher, outgoing, rules.decodes);
  }

  running.enter(isHop in init);
  let mayGoOn = false;
  try {
    let response = toResponse(await exchange(first));
    if (redirect === 'follow' && isRedirect(response.status))
      response = await followHops(first, response, (hop) => exchange(hop).then(toResponse), rules);
    if (redirect === 'error' && isRedirect(response.status)) {
      discard(response);
      throw new ProtocolFailure('UNEXPECTED_REDIRECT', 'The server redirected');
    }
    mayGoOn = isRedirect(response.status);
    return integrity ? checkIntegrity(response, integrity) : response;
  } finally {
    // A client follows a redirect at once, and the transport must not close in between.
    if (mayGoOn) setImmediate(() => running.leave());
    else running.leave();
  }
}
