import type { Socket } from 'node:net';
import { ProtocolFailure } from '../../http/failure.js';
import type { UndiciParts } from '../load-undici.cjs';
import type { Proxy } from './proxies.js';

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

/** The most that a proxy's answer to CONNECT may have. */
const MAX_ANSWER_BYTES = 64 * 1024;

export const targetOf = ({ protocol, host, hostname, port }: URL): Target => ({
  protocol,
  host,
  hostname: hostname.replace(/^\[|\]$/g, ''),
  port,
});

export function connectorOf({ buildConnector }: UndiciParts, options: object): Connect {
  const connect = buildConnector(options);
  return (target) =>
    new Promise((resolve, reject) =>
      connect(target, (error, socket) => (error ? reject(error) : resolve(socket))),
    );
}

/** Waits until a proxy has agreed to a CONNECT. */
function readAgreement(socket: Socket, timeout: number): Promise<void> {
  return new Promise((resolve, reject) => {
    let answer = '';
    const finish = (error?: Error): void => {
      clearTimeout(timer);
      socket.off('data', onData).off('error', finish).off('close', onClose).pause();
      if (error) socket.destroy();
      if (error) reject(error);
      else resolve();
    };
    const refuse = (why: string, code = 'PROXY_REFUSED'): void =>
      finish(new ProtocolFailure(code, `The proxy ${why}`));
    const onClose = (): void => refuse('closed the connection');
    const onData = (chunk: Buffer): void => {
      answer += chunk.toString('latin1');
      if (!/\n\r?\n/.test(answer) && answer.length < MAX_ANSWER_BYTES) return;
      const status = /^HTTP\/1\.\d (\d{3})/.exec(answer)?.[1];
      if (status?.startsWith('2')) finish();
      else refuse(`refused the tunnel with ${status ?? 'an answer that is not HTTP'}`);
    };
    const timer = setTimeout(() => refuse('did not answer', 'UND_ERR_CONNECT_TIMEOUT'), timeout);
    socket.on('data', onData).on('error', finish).on('close', onClose);
  });
}

/** Opens TLS to a target through a proxy, by CONNECT (RFC 9110 section 9.3.6). */
export const tunnel =
  (proxy: Proxy, toProxy: Connect, toTarget: Connect, timeout: number): Connect =>
  async (target) => {
    const httpSocket = await toProxy(targetOf(proxy.url));
    const authority = target.port ? target.host : `${target.host}:443`;
    const lines = [`CONNECT ${authority} HTTP/1.1`, `host: ${authority}`];
    if (proxy.authorization) lines.push(`proxy-authorization: ${proxy.authorization}`);
    httpSocket.write(`${lines.join('\r\n')}\r\n\r\n`);
    await readAgreement(httpSocket, timeout);
    return toTarget({ ...target, httpSocket }).catch((error: unknown) => {
      httpSocket.destroy();
      throw error;
    });
  };
