import { ProtocolFailure } from '../../src/http/failure.js';
import { type Hop, MAX_REDIRECTS, type RedirectRules } from '../../src/http/redirect.js';
import type { TransportTraits } from '../../src/index.js';
import { checkIntegrity, discard, followHops, isRedirect, throwIfAborted } from '../kit/index.js';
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

/** A transport with connections of its own. It has the signature of `fetch`, for a URL. */
export interface NodeTransport extends TransportTraits {
  (url: string, init?: RequestInit): Promise<Response>;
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
  const running = new Running();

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
    return send(isDispatcher(dispatcher) ? dispatcher : fallback, url, init, rules, running);
  };
  return Object.assign(transport, {
    identity: identityOf(options),
    keepHeaders: rules.keepHeaders,
    sendsAsIs: true,
    validate: checkInit,
    close: () => (agent ? running.close(agent) : Promise.resolve()),
  });
}

/** Counts the requests that have no response yet, and so may still need a connection for a redirect. */
class Running {
  #count = 0;
  #onIdle: (() => void) | undefined;
  #closed: Promise<void> | undefined;

  enter(): void {
    if (this.#closed)
      throw Object.assign(new Error('The transport is closed'), { code: 'UND_ERR_CLOSED' });
    this.#count++;
  }

  leave(): void {
    if (!--this.#count) this.#onIdle?.();
  }

  close(agent: Router): Promise<void> {
    return (this.#closed ??= (async () => {
      agent.prepareToClose();
      if (this.#count) await new Promise<void>((resolve) => (this.#onIdle = resolve));
      await agent.close();
    })());
  }
}

/** Called a turn after the headers, when a small body has arrived whole and so needs no watching. */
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
  const signal = init.signal ?? undefined;
  const first: Hop = { url, method: methodOf(init), headers: headersOf(init), body: bodyOf(init) };

  function exchange(hop: Hop): Promise<Answer> {
    throwIfAborted(signal);
    const target = locate(hop.url);
    const outgoing = toOutgoing(target, hop, init.cache);
    const started = new Exchange(target.href, hop.method, hop !== first, signal);
    return started.start(dispatcher, outgoing, rules.decodes);
  }

  running.enter();
  try {
    let response = toResponse(await exchange(first));
    if (redirect === 'follow' && isRedirect(response.status))
      response = await followHops(first, response, (hop) => exchange(hop).then(toResponse), rules);
    if (redirect === 'error' && isRedirect(response.status)) {
      discard(response);
      throw new ProtocolFailure('UNEXPECTED_REDIRECT', 'The server redirected');
    }
    return integrity ? checkIntegrity(response, integrity) : response;
  } finally {
    running.leave();
  }
}
