import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { createServer as createTcpServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from '@jest/globals';
import { hawser } from 'hawser';
import { nodeTransport } from 'hawser/node';
import { Agent, MockAgent } from 'undici';
import { rejection, reply, serve, until } from '../support/server.js';
import { listen, nodeClient } from './transports.js';

test.each([
  [{ connections: 0 }, 'connections'],
  [{ keepAlive: -1 }, 'keepAlive'],
  [{ connectTimeout: '1s' }, 'connectTimeout'],
  [{ http2: 1 }, 'http2'],
  [{ tls: 'pem' }, 'tls'],
  [{ proxy: 'ftp://localhost:1' }, 'proxy'],
  [{ socketPath: 1 }, 'socketPath'],
  [{ dispatcher: {} }, 'dispatcher'],
  [{ keepHeaders: 'x-id' }, 'keepHeaders'],
  [{ conections: 1 }, 'conections'],
  [{ dispatcher: { dispatch() {} }, http2: true }, 'http2'],
  [{ proxy: true, socketPath: 'app.sock' }, 'proxy'],
])('%j is refused by name', (options, name) => {
  expect(() => nodeTransport(options)).toThrow(name);
});

test.each([
  [2, 2],
  [Infinity, 6],
  [undefined, 6],
])('connections: %s serves six calls at once over %i', async (connections, expected) => {
  const server = await serve(async (_, response) => {
    await until(() => server.requests.length >= expected);
    response.end('ok');
  });
  const api = nodeClient(server.url, { connections });
  await Promise.all(Array.from({ length: 6 }, () => api.get().text()));
  expect(server.sockets.size).toBe(expected);
});

test('a connection is reused', async () => {
  const server = await serve((_, response) => response.end(String(response.socket.remotePort)));
  const api = nodeClient(server.url, { connections: 1 });
  expect(await api.get().text()).toBe(await api.get().text());
});

test('keepAlive: false keeps no connection', async () => {
  const server = await serve();
  await nodeClient(server.url, { keepAlive: false }).get().text();
  expect(server.requests[0].headers.connection).toBe('close');
  await until(() => !server.sockets.size);
});

test('keepAlive closes a connection that has been idle for so long', async () => {
  let isClosed = false;
  const server = createTcpServer((socket) => {
    socket.on('data', () => socket.write('HTTP/1.1 200 OK\r\ncontent-length: 2\r\n\r\nok'));
    socket.on('close', () => (isClosed = true));
  });
  const api = nodeClient(await listen(server), { keepAlive: 20 });
  expect(await api.get().text()).toBe('ok');
  await until(() => isClosed, 3500);
});

test('connectTimeout ends a handshake that gets no answer', async () => {
  const url = (await listen(createTcpServer())).replace('http', 'https');
  const call = nodeClient(url, { connectTimeout: 50 }).timeout(8000).get();
  expect(await rejection(call)).toMatchObject({ code: 'UND_ERR_CONNECT_TIMEOUT' });
});

test('socketPath reaches a Unix socket, with the host from the URL', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'hawser-'));
  try {
    const socketPath = join(folder, 'app.sock');
    const server = createServer(({ headers, url }, response) => response.end(headers.host + url));
    const api = nodeClient(await listen(server, socketPath), { socketPath });
    expect(await api.get('/ships?a=1').text()).toBe('localhost/ships?a=1');
  } finally {
    rmSync(folder, { recursive: true });
  }
});

test('a dispatcher is used, whether given to the transport or to one call', async () => {
  const server = await serve();
  const dispatcher = new MockAgent();
  dispatcher.disableNetConnect();
  dispatcher.get(server.url).intercept({ path: '/' }).reply(200, 'mocked').times(2);
  expect(await nodeClient(server.url, { dispatcher }).get().text()).toBe('mocked');
  expect(await nodeClient(server.url).options({ dispatcher }).get().text()).toBe('mocked');
  expect(server.requests).toEqual([]);
});

test("the header and body timeouts of one's own Agent are obeyed", async () => {
  // undici's timers tick about twice a second.
  const server = await serve(async ({ url }, response) => {
    if (url === '/body') response.write('o');
    await sleep(1800);
    response.end('k');
  });
  const dispatcher = new Agent({ headersTimeout: 1, bodyTimeout: 1 });
  const api = nodeClient(server.url, { dispatcher }).timeout(15_000);
  const errors = await Promise.all(
    ['/head', '/body'].map((path) => rejection(api.get(path).text())),
  );
  expect(errors.map(({ code }) => code)).toEqual([
    'UND_ERR_HEADERS_TIMEOUT',
    'UND_ERR_BODY_TIMEOUT',
  ]);
});

test('a Host header is honoured, and no browser header is added', async () => {
  const server = await serve();
  const api = nodeClient(server.url).options({ mode: 'cors', referrer: server.url });
  await api.headers({ host: 'localhost' }).get().text();
  expect({ ...server.requests[0].headers }).toEqual({
    host: 'localhost',
    connection: 'keep-alive',
    accept: '*/*',
    'accept-encoding': 'gzip, deflate',
    'user-agent': 'node',
  });
});

test('integrity passes the right body and refuses another', async () => {
  const server = await serve((request, response) => response.end(request.url.slice(1)));
  const digest = Buffer.from(await crypto.subtle.digest('SHA-256', Buffer.from('rope')));
  const api = nodeClient(server.url).options({ integrity: `sha256-${digest.toString('base64')}` });
  expect(await api.get('/rope').text()).toBe('rope');
  expect(await rejection(api.get('/twine'))).toMatchObject({ code: 'INTEGRITY_MISMATCH' });
});

test.each([[{ 'X-Id': '1' }], [[['X-Id', '1']]], [new Headers({ 'x-id': '1' })]])(
  'called directly, it takes the headers %j',
  async (headers) => {
    const server = await serve(reply('ok'));
    expect(await (await nodeTransport()(server.url, { headers })).text()).toBe('ok');
    expect(server.requests[0].headers['x-id']).toBe('1');
  },
);

test('a data: URL needs no connection', async () => {
  expect(await hawser('data:,rope').transport(nodeTransport()).get().text()).toBe('rope');
});
