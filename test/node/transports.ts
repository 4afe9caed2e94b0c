import { once } from 'node:events';
import { createSecureServer } from 'node:http2';
import { afterEach } from '@jest/globals';
import { hawser } from 'hawser';
import { nodeTransport } from 'hawser/node';
import { makeCertificate } from '../support/certificate.mjs';
import { makeTransport } from '../support/client.js';

const cleanups: (() => unknown)[] = [];

afterEach(() => {
  for (const cleanup of cleanups.splice(0)) cleanup();
});

/** A client on a transport of its own. */
export const nodeClient = (base: string, options?: object) =>
  hawser(base).transport(options ? nodeTransport(options) : makeTransport());

/** Runs any Node server until the end of the test, on loopback or a Unix socket. Gives its origin. */
export async function listen(server, socketPath?: string): Promise<string> {
  const sockets = new Set<any>();
  server.on('connection', (socket) => sockets.add(socket.on('error', () => {})));
  cleanups.push(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  await once(server.listen(socketPath ?? { port: 0, host: '127.0.0.1' }), 'listening');
  return socketPath ? 'http://localhost' : `http://127.0.0.1:${server.address().port}`;
}

/** Blocks the process, timers and all. */
export const block = (ms: number) =>
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

const credentials = makeCertificate();

/** Serves HTTP/2 and HTTP/1.1 over TLS until the end of the test. */
export async function serveTls(handler, options = {}) {
  const server = createSecureServer({ ...credentials, allowHTTP1: true, ...options }, handler);
  const served = { url: '', ca: credentials.cert, connections: 0 };
  server.on('connection', () => served.connections++);
  served.url = (await listen(server)).replace('http:', 'https:');
  return served;
}
