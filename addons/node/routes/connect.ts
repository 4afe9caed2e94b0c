import type { Socket } from 'node:net';
import { onAbort } from '../../kit/index.js';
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

/** What ends the opening of a connection: its time, or the transport's closing. */
export interface Dialling {
  timeout: number;
  signal: AbortSignal;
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
  { timeout, signal }: Dialling,
): Connect {
  const connect = buildConnector({ ...options, timeout });
  return (target) => {
    let socket: Socket | undefined;
    const opening = new Promise<Socket>((resolve, reject) => {
      // It returns the socket, though its type does not say so.
      socket = connect(target, (error, open) => (error ? reject(error) : resolve(open))) as never;
    });
    return opening.finally(onAbort(signal, (reason) => socket?.destroy(reason as Error)));
  };
}
