import type { Socket } from 'node:net';
import type { Handler } from '../exchange.js';
import { Http1Agent } from '../http1/agent.js';
import { Http2Agent } from '../http2/agent.js';
import type { NodeTransportOptions } from '../options.js';
import type { Outgoing } from '../outgoing.js';
import { checkedUndici } from '../undici.js';
import {
  type Connect,
  connectorOf,
  DEFAULT_CONNECT_TIMEOUT,
  type Dialling,
  targetOf,
} from './connect.js';
import { parseProxy, proxiesOfEnvironment, type Proxy, type ProxyChoice } from './proxies.js';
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
    this.#dialling = { timeout, signal: this.#closing.signal };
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
    return this.#withHttp2((toServer) => toServer);
  }

  #through(proxy: Proxy): Route {
    const { lookup, localAddress } = this.#options;
    const toProxy = connectorOf({ lookup, localAddress }, this.#dialling);
    const tunnelled = this.#withHttp2((toServer) =>
      tunnel(proxy, toProxy, toServer, this.#dialling),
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

  /** undici speaks HTTP/1.1 alone here: its HTTP/2 can take a part of a body for the whole, either way. */
  #withHttp2(via: (toServer: Connect) => Connect): Route {
    const http1 = this.#agentOver(via(connectorOf(this.#options, this.#dialling)));
    if (!this.#options.http2) return http1;
    const connect = via(connectorOf(this.#options, this.#dialling, ['h2', 'http/1.1']));
    return new Http2Agent(this.#counted(connect), http1, this.#options);
  }

  #counted(connect: Connect): Connect {
    return async (target) => {
      const socket = await connect(target);
      if (!socket.destroyed) this.sockets.set(socket, `${target.protocol}//${target.host}`);
      return socket.once('close', () => this.sockets.delete(socket));
    };
  }

  #agentOver(connect: Connect): Route {
    return new Http1Agent({
      ...this.#options,
      undici: this.#undici,
      connect: this.#counted(connect),
    });
  }
}
