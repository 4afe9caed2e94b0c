import { check } from '../../src/index.js';
import { loadUndici } from './load-undici.cjs';
import { type Dispatcher, isProxyUrl, type NodeTransportOptions } from './options.js';

/** The dispatchers that we made, and so know to be plain agents. */
export const ownAgents = new WeakSet<Dispatcher>();

export function createAgent(
  options: NodeTransportOptions,
): Dispatcher & { close(): Promise<void> } {
  const { Agent, EnvHttpProxyAgent, ProxyAgent } = loadUndici();
  const { connections, keepAlive, connectTimeout, http2 = false, tls, proxy, socketPath } = options;
  const connect = { ...tls, allowH2: http2, timeout: connectTimeout } as object;
  const common = {
    connections: connections === Infinity ? undefined : connections,
    keepAliveTimeout: typeof keepAlive === 'number' ? keepAlive : undefined,
    pipelining: keepAlive === false ? 0 : undefined,
    allowH2: http2,
  };
  if (!proxy) return new Agent({ ...common, connect: { ...connect, socketPath } });

  // Plain HTTP is forwarded and not tunnelled: most proxies allow CONNECT to port 443 alone.
  const proxied = {
    ...common,
    requestTls: connect,
    proxyTls: { timeout: connectTimeout },
    proxyTunnel: false,
  };
  if (proxy !== true) return new ProxyAgent({ ...proxied, uri: String(proxy) });
  for (const name of ['http_proxy', 'HTTP_PROXY', 'https_proxy', 'HTTPS_PROXY']) {
    // undici's own error would quote the value, password and all.
    const value = process.env[name];
    check(!value || isProxyUrl(value), name, 'a URL such as http://host:port');
  }
  return new EnvHttpProxyAgent({ ...proxied, connect });
}
