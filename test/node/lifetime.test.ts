import { expect, test } from '@jest/globals';
import { hawser } from 'hawser';
import { nodeTransport } from 'hawser/node';
import { Agent } from 'undici';
import { createServer } from 'node:net';
import { printedBy } from '../support/child.js';
import { rejection, serve, until } from '../support/server.js';
import { listen } from './transports.js';

test('close() lets a running call end, closes the sockets and fails later calls', async () => {
  let finish;
  const server = await serve((_, response) => (finish = () => response.end('done')));
  const transport = nodeTransport();
  const api = hawser(server.url).transport(transport);
  const running = api.get().text();
  await until(() => finish);
  const closed = transport.close();
  finish();
  expect(await running).toBe('done');
  await Promise.all([closed, transport.close()]);
  await until(() => !server.sockets.size);
  expect(await rejection(api.get())).toMatchObject({ name: 'NetworkError' });
});

test("close() leaves the user's dispatcher open", async () => {
  const dispatcher = new Agent();
  await nodeTransport({ dispatcher }).close();
  expect(dispatcher.closed).toBe(false);
});

test('an idle connection does not keep the process alive', async () => {
  const server = createServer((socket) =>
    socket.on('data', () => socket.write('HTTP/1.1 200 OK\r\ncontent-length: 2\r\n\r\nok')),
  );
  const printed = await printedBy(`
    import { nodeTransport } from 'hawser/node';
    const transport = nodeTransport({ keepAlive: 300_000 });
    print(await client('${await listen(server)}').transport(transport).get().text());
  `);
  expect(printed).toBe('ok');
});

test('without undici, the error says what to install', async () => {
  const message = await printedBy(`
    import Module from 'node:module';
    import { nodeTransport } from 'hawser/node';
    Module._load = () => { throw Object.assign(new Error('Not found'), { code: 'MODULE_NOT_FOUND' }); };
    try { nodeTransport(); } catch (error) { print(error.message); }
  `);
  expect(message).toContain('npm install undici');
});
