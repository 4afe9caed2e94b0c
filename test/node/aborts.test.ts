import { createServer } from 'node:http';
import { createServer as createTcpServer } from 'node:net';
import { Readable } from 'node:stream';
import { constants, gzipSync } from 'node:zlib';
import { describe, expect, test } from '@jest/globals';
import { nodeTransport } from 'hawser/node';
import { makeTransport } from '../support/client.js';
import { rejection, reply, sequence, serve, stall, stallBody } from '../support/server.js';
import { status, until } from '../support/server.js';
import { listen } from './transports.js';

// The transport is called directly: the core would reject on an abort whatever the transport did.
const reason = new Error('Stop');

function start(url, init = {}, transport = makeTransport()) {
  const controller = new AbortController();
  const pending = transport(url, { ...init, signal: controller.signal });
  return { pending, abort: () => controller.abort(reason) };
}

async function expectAbort({ pending, abort }) {
  abort();
  expect(await rejection(pending)).toBe(reason);
}

test('before the call', async () => {
  const server = await serve();
  const pending = makeTransport()(server.url, { signal: AbortSignal.abort(reason) });
  expect(await rejection(pending)).toBe(reason);
  expect(server.sockets.size).toBe(0);
});

test('during the handshake', async () => {
  let isConnected = false;
  const url = await listen(createTcpServer(() => (isConnected = true)));
  const call = start(url.replace('http', 'https'));
  await until(() => isConnected);
  await expectAbort(call);
});

test('while waiting for a connection: the request is never sent', async () => {
  let finish;
  const hold = (_, response) => (finish = () => response.end());
  const server = await serve(sequence(hold, reply()));
  const transport = nodeTransport({ connections: 1 });
  const first = transport(`${server.url}/first`);
  await until(() => finish);
  await expectAbort(start(`${server.url}/second`, {}, transport));
  finish();
  await Promise.all([first, transport(`${server.url}/third`)]);
  expect(server.requests.map(({ url }) => url)).toEqual(['/first', '/third']);
});

test.each([
  ['web', (cancel) => new ReadableStream({ start: (c) => c.enqueue(Buffer.from('a')), cancel })],
  [
    'Node',
    (cancel) => {
      const stream = new Readable({ read() {} }).on('close', cancel);
      stream.push('a');
      return stream;
    },
  ],
])('during an upload: a %s stream is cancelled', async (_, make) => {
  let request;
  let isCancelled = false;
  const url = await listen(createServer((incoming) => (request = incoming.resume())));
  const call = start(url, { method: 'POST', body: make(() => void (isCancelled = true)) });
  await until(() => request);
  await expectAbort(call);
  await until(() => isCancelled && request.destroyed);
});

test.each([
  ['while waiting for the headers', 1, () => stall()],
  ['after a redirect', 2, () => sequence(status(302, { location: '/next' }), stall())],
])('%s', async (_, count, handler) => {
  const server = await serve(handler());
  const call = start(server.url);
  await until(() => server.requests.length === count);
  await expectAbort(call);
  await until(() => server.requests.at(-1).aborted);
});

describe.each([
  ['plain', 'rope', {}],
  [
    'gzip',
    gzipSync('rope', { finishFlush: constants.Z_SYNC_FLUSH }),
    { 'content-encoding': 'gzip' },
  ],
])('a %s body', (_, bytes, headers) => {
  test('in the middle of a read', async () => {
    const server = await serve(stallBody(bytes, 200, headers));
    const { pending, abort } = start(server.url);
    const reader = (await pending).body.getReader();
    await reader.read();
    await expectAbort({ pending: reader.read(), abort });
    await until(() => server.requests[0].aborted);
  });

  test('that has arrived and is unread', async () => {
    const server = await serve(reply(bytes, 200, headers));
    const { pending, abort } = start(server.url);
    const response = await pending;
    abort();
    expect(await rejection(response.text())).toBe(reason);
  });
});
