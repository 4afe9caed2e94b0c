import { createServer } from 'node:net';
import { Readable } from 'node:stream';
import { expect, test } from '@jest/globals';
import { hawser } from 'hawser';
import { nodeTransport } from 'hawser/node';
import { makeTransport } from '../support/client.js';
import { quickRetry } from '../addons/script.js';
import { printedBy } from '../support/child.js';
import { client } from '../support/client.js';
import { rejection, reply, sequence, serve, status } from '../support/server.js';
import { listen, nodeClient } from './transports.js';

test('a stream that was already read is refused, not sent empty', async () => {
  const { url, requests } = await serve();
  const body = Readable.from(['abc']);
  await body.toArray();
  expect((await rejection(client(url).post(body))).cause.message).toMatch(/unread/);
  expect(requests).toHaveLength(0);
});

test('an ended stream of text is sent whole', async () => {
  const { url, requests } = await serve();
  const body = new Readable({ read() {}, encoding: 'utf8' });
  body.push('éé');
  body.push(null);
  await client(url).post(body).text();
  expect(String(requests[0].body)).toBe('éé');
});

test('a buffer may be reused once the transport has it', async () => {
  const { url, requests } = await serve();
  const body = Buffer.from('aaaa');
  const sending = makeTransport()(url, { method: 'POST', body });
  body.fill('b');
  await sending;
  expect(String(requests[0].body)).toBe('aaaa');
});

test('a misspelt redirect mode is not taken for "follow"', async () => {
  const { url } = await serve();
  const error = await rejection(client(url).options({ redirect: 'manaul' }).get());
  expect([error.name, error.message]).toEqual([
    'TypeError',
    'redirect must be follow, manual or error',
  ]);
});

test('close() lets a running request follow its redirect', async () => {
  const { url } = await serve(sequence(status(302, { location: '/b' }), reply('arrived')));
  const transport = nodeTransport();
  const sending = transport(url);
  const closed = transport.close();
  expect(await (await sending).text()).toBe('arrived');
  await closed;
  expect((await rejection(hawser(url).transport(transport).get())).code).toBe('UND_ERR_CLOSED');
});

test.each([
  [{ redirect: 'nope' }, 'GET'],
  [{ cache: 'never' }, 'GET'],
  [{ credentials: true }, 'GET'],
  [{ mode: 'navigate' }, 'GET'],
  [{}, 'CONNECT'],
])('%j with %s is one TypeError on both transports', async (options, method) => {
  const server = await serve();
  for (const api of [hawser(server.url), nodeClient(server.url)]) {
    let attempts = 0;
    const counted = api
      .addon(quickRetry())
      .use((request, next) => (attempts++, next(request)), 'attempt');
    const error = await rejection(counted.options(options).send(method));
    expect([error.name, attempts, server.sockets.size]).toEqual(['TypeError', 1, 0]);
  }
});

test('called directly, the transport normalises a request as fetch does', async () => {
  const { url, requests } = await serve();
  const init = { method: 'post', headers: { 'x-a': ' a\n', 'if-none-match': '"b"' } };
  for (const send of [fetch, makeTransport()]) await (await send(url, init)).text();
  const [theirs, ours] = requests.map(({ method, headers }) => [
    method,
    headers['x-a'],
    headers.pragma,
    headers['cache-control'],
  ]);
  expect(ours).toEqual(theirs);
  await expect(makeTransport()(url, { body: 'a' })).rejects.toThrow(/A GET must not have a body/);
  await expect(makeTransport()(url.replace('//', '//a:b@'))).rejects.toThrow(/without credentials/);
});

test("a malformed reply has the parser's code or reason, on both transports", async () => {
  const answer = (socket) =>
    socket.once('data', () => socket.end('HTTP/1.1 200 OK\r\nbad header\r\n\r\n'));
  const url = await listen(createServer(answer));
  expect((await rejection(nodeClient(url).get())).code).toBe('HPE_INVALID_HEADER_TOKEN');
  const script = `print(await client('${url}').transport(fetch).get().catch((error) => error.code))`;
  expect(await printedBy(script)).toBe('HPE_INVALID_HEADER_TOKEN');
});

test('a chunked body that is cut under Connection: close is a NetworkError', async () => {
  const reply =
    'HTTP/1.1 200 OK\r\nconnection: close\r\ntransfer-encoding: chunked\r\n\r\n2\r\nab\r\n';
  const url = await listen(createServer((socket) => socket.once('data', () => socket.end(reply))));
  expect((await rejection(nodeClient(url).get().text())).name).toBe('NetworkError');
});
