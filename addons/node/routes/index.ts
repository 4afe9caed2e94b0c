import type { LookupFunction, Socket } from 'node:net';
import type { Handler } from '../exchange.js';
import { Http2Agent } from '../http2/agent.js';
import type { NodeTransportOptions } from '../options.js';
import type { Outgoing } from '../outgoing.js';
import { checkedUndici } from '../undici.js';
import {
  type Connect,
  connectorOf,
  DEFAULT_CONNECT_TIMEOUT,
  type Dialling,
  http2ConnectorOf,
  type Target,
  targetOf,
} from './connect.js';
import { guardLiterals, guardLookup } from './guard.js';
import { parseProxy, proxiesOfEnvironment, type Proxy, type ProxyChoice } from './proxies.js';
import { Queued } from './queued.js';
import { isSocks, tunnel } from './tunnel.js';

/** One way to reach servers, with its connections. */
export interface Route {
  dispatch(outgoing: Outgoing, handler: Handler): unknown;
  /** Called as the transport begins to close, while requests may still be running. */
  prepareToClose?(): void;
  close(): Promise<unknown>;
}

/** The transport's own dispatcher: it sends each request directly or through its proxy. */
export class Router implements Route {
  /** The open connections, each with the origin that it serves. */
  readonly sockets = new Map<Socket, string>();
  readonly #undici = checkedUndici();
  readonly #options: NodeTransportOptions;
  readonly #closing = new AbortController();
  readonly #dialling: Dialling;
  readonly #proxyFor: ProxyChoice | undefined;
  /** At most three: the direct one, and one for each proxy. */
  readonly #routes = new Map<Proxy | undefined, Route>();

  constructor(options: NodeTransportOptions) {
    this.#options = options;
    const timeout = options.connectTimeout ?? DEFAULT_CONNECT_TIMEOUT;
    this.#dialling = { timeout, signal: this.#closing.signal, localAddress: options.localAddress };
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

  prepareToClose(): void {
    for (const route of this.#routes.values()) route.prepareToClose?.();
  }

  /** No request waits for a connection by now, so one that is still opening was left by an aborted call. */
  close(): Promise<unknown> {
    this.#closing.abort(new Error('The transport is closed'));
    return Promise.all([...this.#routes.values()].map((route) => route.close()));
  }

  #direct(): Route {
    return this.#withHttp2((allowH2) => this.#toServer(allowH2));
  }

  #through(proxy: Proxy): Route {
    const toProxy = connectorOf(
      this.#undici,
      { allowH2: false, lookup: this.#options.lookup },
      this.#dialling,
    );
    const tunnelled = this.#withHttp2((allowH2) =>
      tunnel(proxy, toProxy, this.#toServer(allowH2), this.#dialling),
    );
    if (isSocks(proxy)) return tunnelled;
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
      prepareToClose: () => tunnelled.prepareToClose?.(),
      close: () => Promise.all([tunnelled.close(), forwarded.close()]),
    };
  }

  #toServer(allowH2: boolean): Connect {
    const { tls, socketPath, allowAddress } = this.#options;
    const ownLookup = (this.#options.lookup ?? tls?.lookup) as LookupFunction | undefined;
    const lookup = allowAddress ? guardLookup(allowAddress, ownLookup) : ownLookup;
    const options: object = { ...tls, allowH2, socketPath, lookup };
    const connect = allowH2
      ? http2ConnectorOf(options, this.#dialling)
      : connectorOf(this.#undici, options, this.#dialling);
    return allowAddress ? guardLiterals(allowAddress, connect) : connect;
  }

  /** undici speaks HTTP/1.1 alone here: its HTTP/2 can take a part of a body for the whole, either way. */
  #withHttp2(connectorFor: (allowH2: boolean) => Connect): Route {
    const http1 = this.#agentOver(connectorFor(false));
    return this.#options.http2
      ? new Http2Agent(this.#counted(connectorFor(true)), http1, this.#options)
      : http1;
  }

  #counted(connect: Connect): Connect {
    return async (target) => {
      const socket = await connect(target);
      if (!socket.destroyed) this.sockets.set(socket, `${target.protocol}//${target.host}`);
      return socket.once('close', () => this.sockets.delete(socket));
    };
  }

  #agentOver(connectTo: Connect): Route {
    const connect = (target: Target, callback: (error: unknown, socket?: unknown) => void): void =>
      void this.#counted(connectTo)(target).then((socket) => callback(null, socket), callback);
    const { connections = Infinity, keepAlive } = this.#options;
    const agent = new this.#undici.Agent({
      connections: connections === Infinity ? undefined : connections,
      keepAliveTimeout: typeof keepAlive === 'number' ? keepAlive : undefined,
      pipelining: keepAlive === false ? 0 : undefined,
      allowH2: false,
      connect,
    } as object) as Route;
    return connections === Infinity ? agent : new Queued(agent, connections);
  }
}
