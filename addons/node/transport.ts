import { checkNumber, MAX_DELAY } from '../../src/check.js';
import { isWritten } from '../../src/host/was-sent.js';
import type { TransportTraits } from '../../src/index.js';
import { identityOf } from './identity.js';
import { checkInit } from './init.js';
import {
  checkTransportOptions,
  type Dispatcher,
  isDispatcher,
  type NodeTransportOptions,
} from './options.js';
import { blocked } from './routes/guard.js';
import { Router } from './routes/index.js';
import { Running } from './running.js';
import { send, TRAITS } from './send.js';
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
  const running = new Running(agent);
  const sender = {
    own: agent,
    running,
    keepHeaders: options.keepHeaders ?? [],
    decodes: options.decompress !== false,
    validate: checkInit,
  };

  const transport = (url: string, init: RequestInit = {}): Promise<Response> => {
    const { dispatcher } = init as { dispatcher?: unknown };
    const isHttp = /^https?:/i.test(url);
    if (options.allowAddress && (!isHttp || dispatcher))
      return Promise.reject(
        blocked('allowAddress cannot guard another dispatcher, or a URL that is not HTTP'),
      );
    // `data:` and `blob:` need no connection, and `fetch` has the right error for any other scheme.
    if (!isHttp) return fetch(url, init);
    // Another dispatcher need not tell when it begins to write.
    if (agent && !dispatcher && !(isWritten in init)) Reflect.set(init, isWritten, false);
    return send(isDispatcher(dispatcher) ? dispatcher : fallback, url, init, sender);
  };
  return Object.assign(transport, {
    identity: identityOf(options),
    ...TRAITS,
    keepHeaders: sender.keepHeaders,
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
