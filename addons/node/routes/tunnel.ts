import { isIPv4, isIPv6, type Socket } from 'node:net';
import { ProtocolFailure } from '../../../src/host/failures.js';
import { onAbort } from '../../../src/signals.js';
import { type Connect, type Dialling, portOf, type Target, targetOf } from './connect.js';
import type { Proxy } from './proxies.js';

/** The most that a proxy's answer to CONNECT may have. */
const MAX_ANSWER_BYTES = 64 * 1024;

const SOCKS = {
  version: 5,
  open: 0,
  password: 2,
  connect: 1,
  ipv4: 1,
  name: 3,
  ipv6: 4,
  notAllowed: 2,
};

const refusal = (why: string, code = 'PROXY_REFUSED'): ProtocolFailure =>
  new ProtocolFailure(code, `The proxy ${why}`);

/** A refusal by the proxy's rules, which another attempt would meet again. */
const denial = (why: string): ProtocolFailure => Object.assign(refusal(why), { isLasting: true });

/** Waits for exactly `count` bytes, and leaves those that follow on the socket. */
function read(socket: Socket, count: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const look = (): void => {
      const bytes = socket.read(count) as Buffer | null;
      if (!bytes && !socket.destroyed) return;
      socket.off('readable', look).off('close', look);
      if (bytes?.length === count) resolve(bytes);
      else reject(socket.errored ?? refusal('closed the connection'));
    };
    socket.on('readable', look).on('close', look);
    look();
  });
}

/** RFC 9110 section 9.3.6. */
async function askByConnect(socket: Socket, target: Target, proxy: Proxy): Promise<void> {
  const authority = target.port ? target.host : `${target.host}:443`;
  const lines = [`CONNECT ${authority} HTTP/1.1`, `host: ${authority}`];
  if (proxy.authorization) lines.push(`proxy-authorization: ${proxy.authorization}`);
  socket.write(`${lines.join('\r\n')}\r\n\r\n`);
  let answer = '';
  while (!/\n\r?\n$/.test(answer.slice(-3))) {
    if (answer.length > MAX_ANSWER_BYTES) throw refusal('gave an endless answer');
    answer += (await read(socket, 1)).toString('latin1');
  }
  const status = /^HTTP\/1\.\d (\d{3})/.exec(answer)?.[1];
  if (!status?.startsWith('2'))
    throw (/^40[1357]$/.test(status ?? '') ? denial : refusal)(
      `refused the tunnel with ${status ?? 'no HTTP status'}`,
    );
}

function counted(text: string): number[] {
  if (text.length > 255) throw denial('takes no name or password of more than 255 bytes');
  return [text.length, ...Buffer.from(text, 'latin1')];
}

/** @param hostname As a `URL` writes it, so an IPv6 address is all in hexadecimal. */
function socksAddressOf(hostname: string): number[] {
  if (isIPv4(hostname)) return [SOCKS.ipv4, ...hostname.split('.').map(Number)];
  if (!isIPv6(hostname)) return [SOCKS.name, ...counted(hostname)];
  const [head = '', tail = ''] = hostname
    .split('::')
    .map((half) => half.replace(/([\da-f]+):?/gi, (_, group: string) => group.padStart(4, '0')));
  return [SOCKS.ipv6, ...Buffer.from(head + tail.padStart(32 - head.length, '0'), 'hex')];
}

/** RFC 1928, and RFC 1929 for the password. The proxy resolves the name. */
async function askBySocks(socket: Socket, target: Target, { credentials }: Proxy): Promise<void> {
  const ask = (count: number, ...bytes: number[]): Promise<Buffer> => {
    socket.write(Buffer.from(bytes));
    return read(socket, count);
  };
  const methods = credentials ? [SOCKS.open, SOCKS.password] : [SOCKS.open];
  const [, method] = await ask(2, SOCKS.version, methods.length, ...methods);
  if (!methods.includes(method!)) throw denial('wants another kind of authentication');
  if (method === SOCKS.password && (await ask(2, 1, ...credentials!.flatMap(counted)))[1])
    throw denial('refused the password');

  const { hostname } = target;
  const port = portOf(target);
  const [, code, , kind] = await ask(
    4,
    SOCKS.version,
    SOCKS.connect,
    0,
    ...socksAddressOf(hostname),
    port >> 8,
    port & 255,
  );
  if (code)
    throw (code === SOCKS.notAllowed ? denial : refusal)(`refused the tunnel with code ${code}`);
  const length = kind === SOCKS.name ? (await read(socket, 1))[0]! : kind === SOCKS.ipv6 ? 16 : 4;
  await read(socket, length + 2);
}

export const isSocks = ({ url }: Proxy): boolean => url.protocol.startsWith('socks');

/** Opens a connection to a target through a proxy, with TLS on top for HTTPS. */
export const tunnel =
  (proxy: Proxy, toProxy: Connect, toTarget: Connect, { timeout, signal }: Dialling): Connect =>
  async (target) => {
    const place = targetOf(proxy.url);
    const socket = await toProxy(
      isSocks(proxy) ? { ...place, protocol: 'http:', port: place.port || '1080' } : place,
    );
    const giveUp = (error: unknown): unknown => socket.destroy(error as Error);
    const timer = setTimeout(
      () => giveUp(refusal('did not answer', 'UND_ERR_CONNECT_TIMEOUT')),
      timeout,
    );
    const unlink = onAbort(signal, giveUp);
    try {
      await (isSocks(proxy) ? askBySocks : askByConnect)(socket, target, proxy);
      clearTimeout(timer);
      // Neither HTTP nor TLS lets the server speak first.
      if (socket.readableLength) throw refusal('sent more than its answer');
      return target.protocol === 'https:' ? await toTarget({ ...target, tunnel: socket }) : socket;
    } catch (error) {
      socket.destroy();
      throw error;
    } finally {
      clearTimeout(timer);
      unlink();
    }
  };
