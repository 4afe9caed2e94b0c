import net, { isIP, type Socket } from 'node:net';
import tls from 'node:tls';
import { ProtocolFailure } from '../../../src/host/failures.js';
import { Lifetime } from '../../../src/lifetime.js';
import { abortable, type Signal } from '../../../src/signals.js';
import { Lru } from '../../common/lru.js';
import type { NodeTransportOptions } from '../options.js';
import { type Opening, timeOpening } from '../phases.js';
import { addressesOf, connectToAny, opened, toError } from './dial.js';
import { allowedOf } from './guard.js';

/** Where to connect to, as undici names it. */
export interface Target {
  protocol: string;
  /** With the port, unless that is the default. */
  host: string;
  /** An IPv6 address has no brackets here. */
  hostname: string;
  port: string;
  servername?: string | null | undefined;
  /** A tunnel to start TLS on. */
  tunnel?: Socket;
}

export type Connect = (target: Target) => Promise<Socket>;

export const DEFAULT_CONNECT_TIMEOUT = 10_000;

/** The timeout ends the opening of a connection, and so does the signal when the transport closes. */
export interface Dialling {
  timeout: number;
  signal: AbortSignal;
}

type ConnectorOptions = Pick<
  NodeTransportOptions,
  'allowAddress' | 'localAddress' | 'lookup' | 'socketPath' | 'tls'
>;

type SocketOptions = tls.ConnectionOptions & { family?: number };

/** As undici sets them. */
const TCP_KEEP_ALIVE = 60_000;
const READ_BUFFER_BYTES = 64 * 1024;
const MAX_TLS_SESSIONS = 100;

export const targetOf = ({ protocol, host, hostname, port }: URL): Target => ({
  protocol,
  host,
  hostname: hostname.replace(/^\[|\]$/g, ''),
  port,
});

export const portOf = ({ port, protocol }: Target): number =>
  Number(port || (protocol === 'https:' ? 443 : 80));

/** Node calls `checkServerIdentity` where an exception would end the process. */
const withoutThrowing =
  (check: typeof tls.checkServerIdentity): typeof tls.checkServerIdentity =>
  (...args) => {
    const refusal = (reason: unknown): Error =>
      Object.assign(
        toError(
          reason,
          'ERR_TLS_CERT_ALTNAME_INVALID',
          'checkServerIdentity refused the certificate',
        ),
        { isLasting: true },
      );
    try {
      const verdict: unknown = check(...args);
      // Node cannot wait for an async one, which so refuses every server.
      Promise.resolve(verdict).catch(() => {});
      return verdict ? refusal(verdict) : undefined;
    } catch (thrown) {
      return refusal(thrown);
    }
  };

/** @param protocols What to offer by ALPN. Some servers take the client's first choice. */
export function connectorOf(
  options: ConnectorOptions,
  dialling: Dialling,
  protocols = ['http/1.1'],
): Connect {
  const settings = { ...options.tls } as SocketOptions;
  if (settings.checkServerIdentity)
    settings.checkServerIdentity = withoutThrowing(settings.checkServerIdentity);
  const { allowAddress, localAddress, socketPath = settings.path } = options;
  const lookup = options.lookup ?? settings.lookup;
  const sessions = new Lru<string, Buffer>(MAX_TLS_SESSIONS);

  async function reach(target: Target, opening: Opening, signal: Signal): Promise<Socket> {
    const common = { highWaterMark: READ_BUFFER_BYTES, localAddress, ...settings };
    if (socketPath) return opened(net.connect({ ...common, path: socketPath }), 'connect', signal);
    let addresses = await abortable(addressesOf(target.hostname, lookup, settings.family), signal);
    if (!isIP(target.hostname)) opening.lookup = performance.now();
    if (allowAddress) addresses = await abortable(allowedOf(addresses, allowAddress), signal);
    const socket = await connectToAny(addresses, { ...common, port: portOf(target) }, signal);
    return socket.setNoDelay().setKeepAlive(true, TCP_KEEP_ALIVE);
  }

  function secure(socket: Socket, { host, hostname, servername: asked }: Target): Socket {
    const servername =
      (asked || undefined) ?? settings.servername ?? (isIP(hostname) ? undefined : hostname);
    const key = `${host} ${servername}`;
    return tls
      .connect({
        session: sessions.get(key),
        ...settings,
        socket,
        host: hostname,
        servername,
        ALPNProtocols: protocols,
      })
      .on('session', (session: Buffer) => sessions.set(key, session));
  }

  return async (target) => {
    const opening: Opening = { start: performance.now() };
    const lifetime = new Lifetime(
      [dialling.signal],
      dialling.timeout,
      () => new ProtocolFailure('UND_ERR_CONNECT_TIMEOUT', 'The connection timed out'),
    );
    let plain = target.tunnel;
    try {
      if (!plain) {
        plain = await reach(target, opening, lifetime.lazySignal);
        opening.connect = performance.now();
      }
      const socket = target.protocol === 'https:' ? secure(plain, target) : plain;
      timeOpening(socket, opening);
      return socket === plain ? socket : await opened(socket, 'secureConnect', lifetime.lazySignal);
    } catch (error) {
      plain?.destroy();
      throw error;
    } finally {
      lifetime.end();
    }
  };
}
