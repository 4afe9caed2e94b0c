import { gzipSync } from 'node:zlib';
import { describe, expect, test } from '@jest/globals';
import Keyv from 'keyv';
import {
  cut,
  endless,
  rejection,
  reply,
  sequence,
  stallBody,
  status,
  until,
} from '../../support/server.js';
import { ask, FRESH, NOT_STORED, setup, twice, versions } from './setup.js';

const BYTES = Uint8Array.from({ length: 256 }, (_, byte) => byte);

describe.each([
  ['the default store', () => ({})],
  ['a Keyv', () => ({ store: new Keyv() })],
])('in %s', (_, options) => {
  test('a binary body is kept, whatever a caller does to its copy', async () => {
    const { api, server } = await setup(reply(BYTES, 200, FRESH), options());
    for (let count = 0; count < 3; count++) {
      const bytes = await api.get().bytes();
      expect([...bytes]).toEqual([...BYTES]);
      bytes.fill(0);
    }
    expect(server.requests).toHaveLength(1);
  });

  test.each([
    [
      'a compressed body',
      reply(gzipSync('v1'), 200, { ...FRESH, 'content-encoding': 'gzip' }),
      'v1',
    ],
    ['an empty body', status(200, FRESH), ''],
    ['a 204', status(204, FRESH), ''],
  ])('%s is kept', async (_, handler, text) => {
    expect(await twice((await setup(handler, options())).api)).toEqual([
      `miss ${text}`,
      `hit ${text}`,
    ]);
  });
});

test('the default store drops the least recently used', async () => {
  const { api, server } = await setup(reply('x'.repeat(10_000), 200, FRESH), { maxBytes: 25_000 });
  for (const path of ['/a', '/b', '/a', '/c', '/a', '/b']) await ask(api, path);
  expect(server.requests.map(({ url }) => url)).toEqual(['/a', '/b', '/c', '/b']);
});

test.each([
  [100, { maxEntryBytes: 100 }, 1],
  [101, { maxEntryBytes: 100 }, 2],
  [1000, { maxBytes: 500 }, 2],
  [5_000_000, {}, 1],
  [5_000_001, {}, 2],
])('%i bytes under %j take %i requests for two calls', async (size, options, sent) => {
  for (const length of [{}, { 'content-length': String(size) }]) {
    const { api, server } = await setup(
      reply(Buffer.alloc(size), 200, { ...FRESH, ...length }),
      options,
    );
    expect([(await api.get().bytes()).length, (await api.get().bytes()).length]).toEqual([
      size,
      size,
    ]);
    expect(server.requests).toHaveLength(sent);
  }
});

test.each([
  ['an endless body', endless(200, FRESH)],
  ['an unfinished body', stallBody('v', 200, FRESH)],
  [
    'an event stream',
    stallBody('data: 1\n\n', 200, { ...FRESH, 'content-type': 'text/event-stream' }),
  ],
])('%s flows at once, and a cancel closes it and stores nothing', async (_, handler) => {
  const { api, server } = await setup(sequence(handler, versions()), { maxEntryBytes: 1000 });
  const reader = (await api.get()).body.getReader();
  expect((await reader.read()).done).toBe(false);
  await reader.cancel();
  await until(() => server.requests[0].aborted);
  expect(await ask(api)).toBe('miss v1');
});

test('an event stream that ends is not stored', async () => {
  const { api } = await setup(
    versions({ ...FRESH, 'content-type': 'text/event-stream; charset=utf-8' }),
  );
  expect(await twice(api)).toEqual(NOT_STORED);
});

test.each([
  ['short of its length', cut('v', 200, FRESH)],
  [
    'between chunks',
    (_, response) => response.writeHead(200, FRESH).write('v', () => response.socket.end()),
  ],
])('a body cut %s fails the call and is not stored', async (_, handler) => {
  const { api } = await setup(sequence(handler, versions()));
  expect((await rejection(api.get().text())).name).toBe('NetworkError');
  expect(await ask(api)).toBe('miss v1');
});

test("the client's maxBytes holds for a hit", async () => {
  const { api } = await setup();
  await ask(api);
  expect((await rejection(api.maxBytes(1).get().text())).name).toBe('TooLargeError');
});
