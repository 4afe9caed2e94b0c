import { check, discard, isRedirect, throwIfAborted } from '../../src/index.js';
import {
  type Hop,
  locationOf,
  MAX_REDIRECTS,
  nextHop,
  RedirectFailure,
  type RedirectRules,
} from '../http/redirect.js';
import { createAgent, ownAgents } from './agent.js';
import { Exchange } from './exchange.js';
import { checkIntegrity } from './integrity.js';
import { LazyResponse } from './lazy-response.js';
import {
  checkTransportOptions,
  type Dispatcher,
  isDispatcher,
  type NodeTransportOptions,
} from './options.js';
import { toOutgoing } from './outgoing.js';

/** A transport with connections of its own. It has the signature of `fetch`, for a URL. */
export interface NodeTransport {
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
  const agent = options.dispatcher ? undefined : createAgent(options);
  if (agent) ownAgents.add(agent);
  const fallback = (agent ?? options.dispatcher) as Dispatcher;
  const rules = { max: MAX_REDIRECTS, keepHeaders: options.keepHeaders ?? [] };
  const running = new Running();

  const transport = (url: string, init: RequestInit = {}): Promise<Response> => {
    // `data:` and `blob:` need no connection, and `fetch` has the right error for any other scheme.
    if (!/^https?:/i.test(url)) return fetch(url, init);
    const { dispatcher } = init as { dispatcher?: unknown };
    return send(isDispatcher(dispatcher) ? dispatcher : fallback, url, init, rules, running);
  };
  return Object.assign(transport, {
    // For `cookies()`, which follows redirects in this transport's place.
    keepHeaders: rules.keepHeaders,
    close: () => (agent ? running.close(() => agent.close()) : Promise.resolve()),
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

  close(closeAgent: () => Promise<unknown>): Promise<void> {
    return (this.#closed ??= (async () => {
      if (this.#count) await new Promise<void>((resolve) => (this.#onIdle = resolve));
      await closeAgent();
    })());
  }
}

async function send(
  dispatcher: Dispatcher,
  url: string,
  init: RequestInit,
  rules: RedirectRules,
  running: Running,
): Promise<Response> {
  const { method = 'GET', body, redirect = 'follow', integrity } = init;
  const signal = init.signal ?? undefined;
  let hop: Hop = { url, method, headers: toRecord(init.headers), body: snapshot(body) };
  check(/^(follow|manual|error)$/.test(redirect), 'redirect', 'follow, manual or error');

  running.enter();
  try {
    for (let followed = 0; ; followed++) {
      throwIfAborted(signal);
      const target = new URL(hop.url);
      const exchange = new Exchange(target, hop.method, followed > 0, signal);
      const answer = await exchange.start(dispatcher, toOutgoing(target, hop, init.cache));
      // Made only now, when a small body has arrived whole and so needs no watching.
      const response = new LazyResponse(...answer);
      if (redirect === 'error' && isRedirect(response.status)) {
        discard(response);
        throw new RedirectFailure('UNEXPECTED_REDIRECT', 'The server redirected');
      }
      const location = redirect === 'manual' ? null : locationOf(response);
      if (location === null) return integrity ? checkIntegrity(response, integrity) : response;
      discard(response);
      hop = nextHop(hop, response.status, location, followed, rules);
    }
  } finally {
    running.leave();
  }
}

/** As with `fetch`, the caller may reuse a buffer while its request still waits for a connection. */
function snapshot(body: unknown): unknown {
  if (!ArrayBuffer.isView(body)) return body instanceof ArrayBuffer ? body.slice(0) : body;
  return Buffer.from(new Uint8Array(body.buffer, body.byteOffset, body.byteLength));
}

/** Hawser passes a record with lower-case names. A direct caller may pass any `HeadersInit`. */
function toRecord(headers: HeadersInit = {}): Record<string, string> {
  const isReady = !(Symbol.iterator in headers) && !Object.keys(headers).some(hasUpperCase);
  return isReady ? headers : Object.fromEntries(new Headers(headers));
}

const hasUpperCase = (name: string): boolean => name !== name.toLowerCase();
