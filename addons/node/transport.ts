import {
  check,
  discard,
  isRedirect,
  throwIfAborted,
  type TransportTraits,
} from '../../src/index.js';
import { ProtocolFailure } from '../http/failure.js';
import { type Hop, MAX_REDIRECTS, type RedirectRules } from '../http/redirect.js';
import { followHops } from '../kit/follow-redirects.js';
import { checkIntegrity } from '../kit/integrity.js';
import { createAgent, ownAgents } from './agent.js';
import { Exchange } from './exchange.js';
import { identityOf } from './identity.js';
import { LazyResponse } from './lazy-response.js';
import {
  checkTransportOptions,
  type Dispatcher,
  isDispatcher,
  type NodeTransportOptions,
} from './options.js';
import { toOutgoing } from './outgoing.js';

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
    identity: identityOf(options),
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
  const first: Hop = { url, method, headers: toRecord(init.headers), body: snapshot(body) };
  check(/^(follow|manual|error)$/.test(redirect), 'redirect', 'follow, manual or error');

  async function exchange(hop: Hop, isRedirected: boolean): Promise<Response> {
    throwIfAborted(signal);
    const target = new URL(hop.url);
    const outgoing = toOutgoing(target, hop, init.cache);
    const answer = await new Exchange(target, hop.method, isRedirected, signal).start(
      dispatcher,
      outgoing,
    );
    // Made only now, when a small body has arrived whole and so needs no watching.
    return new LazyResponse(...answer);
  }

  running.enter();
  try {
    const response = await (redirect === 'follow'
      ? followHops(first, exchange, rules)
      : exchange(first, false));
    if (redirect === 'error' && isRedirect(response.status)) {
      discard(response);
      throw new ProtocolFailure('UNEXPECTED_REDIRECT', 'The server redirected');
    }
    return integrity ? checkIntegrity(response, integrity) : response;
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
