import { check } from '../../../src/check.js';
import type { TransportTraits } from '../../../src/index.js';
import { aBoolean, aString, checkOptions, type Rule } from '../../common/options.js';
import type { Handler } from '../exchange.js';
import { identityOf } from '../identity.js';
import { checkInit } from '../init.js';
import type { Outgoing } from '../outgoing.js';
import { Running } from '../running.js';
import { send, TRAITS } from '../send.js';
import { AgentRequest } from './request.js';

/** Node's `http.Agent`, in words that need none of Node's types. */
export interface HttpAgent {
  destroy(): void;
}

/** Options of `agentTransport()`. The agents stay yours to destroy. */
export interface AgentTransportOptions {
  /**
   * The agent for `http:` URLs.
   * @default http.globalAgent
   */
  http?: HttpAgent | undefined;
  /**
   * The agent for `https:` URLs.
   * @default https.globalAgent
   */
  https?: HttpAgent | undefined;
  /**
   * Names the credentials that your agents add, in the same way in every process, or is `''` if they add none.
   * With it, `cache()` can share a store between processes.
   */
  identity?: string | undefined;
  /**
   * `false` gives a body's bytes as they were sent, in their content coding.
   * @default true
   */
  decompress?: boolean | undefined;
}

/** A transport on `node:http`. It has the signature of `fetch`, for a URL. */
export interface AgentTransport extends TransportTraits {
  (url: string, init?: RequestInit): Promise<Response>;
}

const anAgent: Rule = (value, name) =>
  check('addRequest' in Object(value), name, "an http.Agent; undici's goes to nodeTransport()");

function validate(url: string, init: RequestInit & { dispatcher?: unknown }): void {
  checkInit(url, init);
  if (init.dispatcher)
    throw new TypeError('The option "dispatcher" would be ignored. Use nodeTransport() for it.');
}

/**
 * A transport on `node:http`, for a service whose proxy, certificates or tracing are in an `http.Agent`.
 * nock sees its requests.
 * @example const api = hawser(base).transport(agentTransport({ https: proxyAgent }));
 */
export function agentTransport(given: AgentTransportOptions = {}): AgentTransport {
  const { http, https, identity, decompress } = checkOptions('agentTransport', given, {
    http: anAgent,
    https: anAgent,
    identity: aString,
    decompress: aBoolean,
  });
  const own = {
    dispatch: (outgoing: Outgoing, handler: Handler) =>
      new AgentRequest(outgoing, handler, outgoing.origin.startsWith('https:') ? https : http),
  };
  const running = new Running();
  const sender = { own, running, keepHeaders: [], decodes: decompress !== false, validate };

  const transport = (url: string, init: RequestInit = {}): Promise<Response> =>
    /^https?:/i.test(url) ? send(own, url, init, sender) : fetch(url, init);
  const isOpaque = (http ?? https) && identity === undefined;
  return Object.assign(transport, {
    ...TRAITS,
    identity: isOpaque ? undefined : identityOf({ identity, decompress }),
    validate,
  });
}
