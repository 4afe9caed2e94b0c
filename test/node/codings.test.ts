import { randomBytes } from 'node:crypto';
import { brotliCompressSync, constants, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from '@jest/globals';
import { cut, rejection, reply, serve, stallBody, until } from '../support/server.js';
import { nodeClient } from './transports.js';

const brotli = (data) =>
  brotliCompressSync(data, { params: { [constants.BROTLI_PARAM_QUALITY]: 1 } });

const coded = (body, coding) => serve(reply(body, 200, { 'content-encoding': coding }));

describe.each([
  ['gzip', gzipSync],
  ['X-Gzip', gzipSync],
  ['deflate', deflateSync],
  ['deflate', deflateRawSync],
  ['br', brotli],
  ['gzip, br', (data) => brotli(gzipSync(data))],
])('%s (%#)', (coding, encode) => {
  test.each([
    ['an empty', Buffer.alloc(0)],
    ['a small', Buffer.from('rope')],
    ['a large', randomBytes(600_000)],
    ['a highly compressed', Buffer.alloc(3_000_000, 'x')],
  ])('%s body is decoded for a reader and for a Response', async (_, data) => {
    const api = nodeClient((await coded(encode(data), coding)).url);
    expect(data.equals(await api.get().bytes())).toBe(true);
    expect(data.equals(Buffer.from(await (await api.get()).arrayBuffer()))).toBe(true);
  });

  test('no bytes at all are an empty body', async () => {
    const server = await coded('', coding);
    expect(await nodeClient(server.url).get().text()).toBe('');
  });
});

test('an unknown coding is left as it is', async () => {
  const server = await coded('rope', 'knot');
  expect(await nodeClient(server.url).get().text()).toBe('rope');
});

test.each([
  ['a damaged body', 'gzip'],
  ['a sixth coding', 'gzip,gzip,gzip,gzip,gzip,gzip'],
])('%s is a NetworkError', async (_, coding) => {
  const server = await coded('not gzip at all', coding);
  expect((await rejection(nodeClient(server.url).get().text())).name).toBe('NetworkError');
});

test('a compressed body that is cut off is a NetworkError', async () => {
  const server = await serve(cut(gzipSync('rope'), 200, { 'content-encoding': 'gzip' }));
  expect((await rejection(nodeClient(server.url).get().text())).name).toBe('NetworkError');
});

test('maxBytes counts decoded bytes', async () => {
  const server = await coded(gzipSync(Buffer.alloc(5_000_000)), 'gzip');
  const call = nodeClient(server.url).maxBytes(100_000).get();
  expect((await rejection(call.bytes())).name).toBe('TooLargeError');
});

test('a compressed stream is decoded as it comes, and can be cancelled', async () => {
  const start = gzipSync('first', { finishFlush: constants.Z_SYNC_FLUSH });
  const server = await serve(stallBody(start, 200, { 'content-encoding': 'gzip' }));
  const reader = (await nodeClient(server.url).get()).body.getReader();
  expect(String(Buffer.from((await reader.read()).value))).toBe('first');
  await reader.cancel();
  await until(() => server.requests[0].aborted);
});
