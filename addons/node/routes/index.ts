import type { LookupFunction } from 'node:net';
import type { Handler } from '../exchange.js';
import { Http2Agent } from '../http2/agent.js';
import type { NodeTransportOptions } from '../options.js';
import type { Outgoing } from '../outgoing.js';
import { checkedUndici } from '../undici.js';
import {
  type Connect,
  connectorOf,
  DEFAULT_CONNECT_TIMEOUT,
  type Target,
  targetOf,
  tunnel,
} from './connect.js';
import { guardLiterals, guardLookup } from './guard.js';
import { parseProxy, proxiesOfEnvironment, type Proxy, type ProxyChoice } from './proxies.js';

/** One way to reach servers, with its connections. */
export interface Route {
  dispatch(outgoing: Outgoing, handler: Handler): unknown;
  close(): Promise<unknown>;
}

/** The transport's own dispatcher: it sends each request directly or through its proxy. */
export class Router implements Route {
  readonly #undici = checkedUndici();
  readonly #options: NodeTransportOptions;
  readonly #timeout: number;
  readonly #proxyFor: ProxyChoice | undefined;
  /** At most three: the direct one, and one for each proxy. */
  readonly #routes = new Map<Proxy | undefined, Route>();

  constructor(options: NodeTransportOptions) {
    this.#options = options;
    this.#timeout = options.connectTimeout ?? DEFAULT_CONNECT_TIMEOUT;
    const { proxy } = options;
    if (proxy === true) this.#proxyFor = proxiesOfEnvironment();
    else if (proxy) {
      const only = parseProxy(String(proxy), 'nodeTransport proxy');
      this.#proxyFor = () => only;
    }
  }

  dispatch(outgoing: Outgoing, handler: Handler): unknown {
    const proxy = this.#proxyFor?.(outgoing.origin);
    let route = this.#routes.get(proxy);
    if (!route) this.#routes.set(proxy, (route = proxy ? this.#through(proxy) : this.#direct()));
    return route.dispatch(outgoing, handler);
  }

  close(): Promise<unknown> {
    return Promise.all([...this.#routes.values()].map((route) => route.close()));
  }

  #direct(): Route {
    return this.#withHttp2((allowH2) => this.#toServer(allowH2));
  }

  #through(proxy: Proxy): Route {
    if (proxy.url.protocol.startsWith('socks')) return this.#throughSocks(proxy);
    const toProxy = connectorOf(this.#undici, { timeout: this.#timeout, allowH2: false });
    const tunnelled = this.#withHttp2((allowH2) =>
      tunnel(proxy, toProxy, this.#toServer(allowH2), this.#timeout),
    );
    // Plain HTTP is forwarded and not tunnelled: most proxies allow CONNECT to port 443 alone.
    const forwarded = this.#agentOver(() => toProxy(targetOf(proxy.url)));
    return {
      dispatch(outgoing, handler) {
        const { origin, path, headers } = outgoing;
        if (origin.startsWith('https:')) {
          // Inside the tunnel it would reach the server.
          delete headers['proxy-authorization'];
          return tunnelled.dispatch(outgoing, handler);
        }
        if (proxy.authorization) headers['proxy-authorization'] = proxy.authorization;
        return forwarded.dispatch({ ...outgoing, path: origin + path }, handler);
      },
      close: () => Promise.all([tunnelled.close(), forwarded.close()]),
    };
  }

  #throughSocks({ url }: Proxy): Route {
    const ProxyAgent = this.#undici.loadProxyAgent();
    const requestTls = { ...this.#options.tls, allowH2: false, timeout: this.#timeout } as object;
    return new ProxyAgent({ ...this.#pooling(), uri: url.href, requestTls }) as Route;
  }

  #toServer(allowH2: boolean): Connect {
    const { tls, socketPath, allowAddress } = this.#options;
    const options = { ...tls, allowH2, timeout: this.#timeout, socketPath };
    if (!allowAddress) return connectorOf(this.#undici, options);
    const lookup = guardLookup(allowAddress, tls?.lookup as LookupFunction | undefined);
    return guardLiterals(allowAddress, connectorOf(this.#undici, { ...options, lookup }));
  }

  /** undici speaks HTTP/1.1 alone here: its HTTP/2 can take a part of a body for the whole, either way. */
  #withHttp2(connectorFor: (allowH2: boolean) => Connect): Route {
    const http1 = this.#agentOver(connectorFor(false));
    return this.#options.http2 ? new Http2Agent(connectorFor(true), http1, this.#options) : http1;
  }

  #agentOver(connectTo: Connect): Route {
    const connect = (target: Target, callback: (error: unknown, socket?: unknown) => void): void =>
      void connectTo(target).then((socket) => callback(null, socket), callback);
    return new this.#undici.Agent({ ...this.#pooling(), connect: connect as never }) as Route;
  }

  #pooling(): object {
    const { connections, keepAlive } = this.#options;
    return {
      connections: connections === Infinity ? undefined : connections,
      keepAliveTimeout: typeof keepAlive === 'number' ? keepAlive : undefined,
      pipelining: keepAlive === false ? 0 : undefined,
      allowH2: false,
    };
  }
}
