import { once } from 'node:events';
import { afterEach } from '@jest/globals';
import { hawser } from 'hawser';
import { nodeTransport } from 'hawser/node';

const cleanups: (() => unknown)[] = [];

afterEach(() => {
  for (const cleanup of cleanups.splice(0)) cleanup();
});

/** A client on a transport of its own. */
export const nodeClient = (base: string, options = {}) =>
  hawser(base).transport(nodeTransport(options));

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
