import { createServer } from 'node:http';
import { createServer as createTcpServer } from 'node:net';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { createGzip } from 'node:zlib';
import { describe, expect, test } from '@jest/globals';
import { rejection, serve, until } from '../support/server.js';
import { listen, nodeClient } from './transports.js';

const CHUNK = Buffer.alloc(64 * 1024, 'x');
// Far more than the kernel's socket buffers hold.
const TOTAL = 1024 * CHUNK.length;

function source() {
  const state = { given: 0, chunks: chunks() };
  async function* chunks() {
    for (; state.given < TOTAL; state.given += CHUNK.length) yield CHUNK;
  }
  return state;
}

async function expectStall(state) {
  await until(() => state.given);
  for (let before; before !== state.given; await sleep(150)) before = state.given;
  expect(state.given).toBeLessThan(TOTAL);
}

async function sizeOf(stream) {
  let size = 0;
  for await (const chunk of stream) size += chunk.length;
  return size;
}

test.each(['identity', 'gzip'])('a %s download waits for its reader', async (coding) => {
  const state = source();
  const server = await serve((_, response) => {
    response.setHeader('content-encoding', coding);
    const steps = coding === 'gzip' ? [createGzip({ level: 0 })] : [];
    pipeline(state.chunks, ...steps, response).catch(() => {});
  });
  const { body } = await nodeClient(server.url).get();
  const reader = body.getReader();
  const { value } = await reader.read();
  reader.releaseLock();
  await expectStall(state);
  expect(value.length + (await sizeOf(body))).toBe(TOTAL);
});

test.each([
  ['a web stream', (chunks) => ReadableStream.from(chunks)],
  ['a Node stream', (chunks) => Readable.from(chunks)],
  ['an async iterable', (chunks) => chunks],
])('%s is uploaded no faster than the server reads', async (_, wrap) => {
  const state = source();
  let answer;
  const server = createServer((request, response) => {
    answer = async () => response.end(String(await sizeOf(request)));
  });
  const result = nodeClient(await listen(server))
    .post(wrap(state.chunks))
    .json();
  await until(() => answer);
  await expectStall(state);
  await answer();
  expect(await result).toBe(TOTAL);
});

// The sizes lie around the point at which the transport pauses the socket.
describe.each([131_073, 150_000, 200_000, 400_000])('a paused body of %i bytes', (size) => {
  const data = 'x'.repeat(size);

  async function afterClose(message) {
    let isSent = false;
    const server = createTcpServer((socket) =>
      socket.once('data', () => socket.end(`HTTP/1.1 200 OK\r\n${message}`, () => (isSent = true))),
    );
    const response = await nodeClient(await listen(server)).get();
    await until(() => isSent);
    await sleep(50);
    return response;
  }

  const chunked = `transfer-encoding: chunked\r\n\r\n${size.toString(16)}\r\n${data}\r\n0\r\n\r\n`;

  test.each([
    ['a length', `content-length: ${size}\r\n\r\n${data}`],
    ['a length and no keep-alive', `connection: close\r\ncontent-length: ${size}\r\n\r\n${data}`],
    ['chunks', chunked],
    ['chunks and no keep-alive', `connection: close\r\n${chunked}`],
    ['no framing', `connection: close\r\n\r\n${data}`],
  ])('with %s is whole after the server has closed', async (_, message) => {
    expect(await sizeOf((await afterClose(message)).body)).toBe(size);
  });

  test('that the server cut short fails', async () => {
    const response = await afterClose(`content-length: ${size + 1}\r\n\r\n${data}`);
    const code = globalThis.TRANSPORT === 'agent' ? /^ECONNRESET$/ : /^UND_ERR/;
    expect((await rejection(response.text())).code).toMatch(code);
  });
});
