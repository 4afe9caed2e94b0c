import { isIP, type Socket } from 'node:net';
import tls from 'node:tls';
import { ProtocolFailure } from '../../../src/host/failures.js';
import { onAbort } from '../../../src/signals.js';
import { timeOpening } from '../phases.js';
import type { UndiciParts } from '../load-undici.cjs';

/** Where to connect to, as undici's connectors take it. */
export interface Target {
  protocol: string;
  /** With the port, unless that is the default. */
  host: string;
  /** An IPv6 address has no brackets here. */
  hostname: string;
  port: string;
  servername?: string | undefined;
  /** A tunnel to start TLS on. */
  httpSocket?: Socket;
}

export type Connect = (target: Target) => Promise<Socket>;

export const DEFAULT_CONNECT_TIMEOUT = 10_000;

/**
 * The settings for opening a connection. The timeout ends the attempt, and so does the signal when the
 * transport closes.
 */
export interface Dialling {
  timeout: number;
  signal: AbortSignal;
  localAddress?: string | undefined;
}

export const targetOf = ({ protocol, host, hostname, port }: URL): Target => ({
  protocol,
  host,
  hostname: hostname.replace(/^\[|\]$/g, ''),
  port,
});

export function connectorOf(
  { buildConnector }: UndiciParts,
  options: object,
  { timeout, signal, localAddress }: Dialling,
): Connect {
  const connect = buildConnector({ ...options, timeout });
  return (target) => {
    let socket: Socket | undefined;
    const opening = new Promise<Socket>((resolve, reject) => {
      // It returns the socket, though its type does not say so.
      socket = connect({ ...target, localAddress }, (error, open) =>
        error ? reject(error) : resolve(open),
      ) as never;
    });
    if (socket) timeOpening(socket);
    return opening.finally(onAbort(signal, (reason) => socket?.destroy(reason as Error)));
  };
}

/** As undici sets it for HTTP/1.1, in milliseconds. */
const TCP_KEEP_ALIVE = 60_000;

/** Offers HTTP/2 first. undici's connector offers it last, and some servers take the client's first choice. */
export const http2ConnectorOf =
  (options: tls.ConnectionOptions & { socketPath?: string }, dialling: Dialling): Connect =>
  ({ hostname, port, servername, httpSocket }) => {
    const socket = tls.connect({
      path: options.socketPath,
      ...{ localAddress: dialling.localAddress },
      ...options,
      host: hostname,
      port: Number(port || 443),
      socket: httpSocket,
      servername: servername ?? options.servername ?? (isIP(hostname) ? undefined : hostname),
      ALPNProtocols: ['h2', 'http/1.1'],
    });
    timeOpening(socket);
    socket.setNoDelay().setKeepAlive(true, TCP_KEEP_ALIVE);
    const giveUp = (error: unknown): unknown => socket.destroy(error as Error);
    const timer = setTimeout(
      () => giveUp(new ProtocolFailure('UND_ERR_CONNECT_TIMEOUT', 'The connection timed out')),
      dialling.timeout,
    );
    return new Promise<Socket>((resolve, reject) => {
      socket.once('secureConnect', () => resolve(socket)).on('error', reject);
    })
      .finally(() => clearTimeout(timer))
      .finally(onAbort(dialling.signal, giveUp));
  };
