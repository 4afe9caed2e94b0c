import { EventEmitter } from 'node:events';
import { describe, expect, jest, test } from '@jest/globals';
import { cache } from 'hawser/addons';
import Keyv from 'keyv';
import { rejection, until } from '../../support/server.js';
import { ask, NOT_STORED, setup, STORED, twice, versions } from './setup.js';

function asyncStore(map = new Map()) {
  return {
    get: async (key) => JSON.parse(map.get(key) ?? 'null'),
    set: async (key, value) => void map.set(key, JSON.stringify(value)),
    delete: async (key) => void map.delete(key),
  };
}

const never = () => new Promise(() => {});
const failure = new Error('The disk is full');

test.each([
  ['a Map', () => new Map()],
  ['a Keyv', () => new Keyv()],
  ['an async store of JSON text', asyncStore],
])('two caches share hits and invalidations through %s', async (_, make) => {
  const store = make();
  const { api, errors } = await setup(versions(), { store });
  const other = api.addon(cache({ store }));
  expect([await ask(api), await ask(other)]).toEqual(STORED);
  await other.post('x').text();
  expect(await ask(api)).toBe('miss v3');
  expect(errors).toEqual([]);
});

describe.each([
  [
    'throws',
    () => {
      throw failure;
    },
    /disk is full/,
  ],
  ['rejects', () => Promise.reject(failure), /disk is full/],
  ['hangs', never, /did not answer/],
])('a store that %s', (_, fault, message) => {
  test.each(['get', 'set', 'delete'])('in %s is reported, and fails no call', async (method) => {
    const { api, errors } = await setup(versions(), {
      store: { ...asyncStore(), [method]: fault },
      storeTimeout: 50,
    });
    if (method === 'delete') expect(await api.post('x').text()).toBe('v1');
    else expect(await twice(api)).toEqual(NOT_STORED);
    await until(() => errors.some((error) => message.test(error.message)));
  });
});

test.each(['get', 'set', 'delete'])(
  'a store that hangs in %s does not use up a shorter timeout',
  async (method) => {
    const { api, errors } = await setup(versions(), {
      store: { ...asyncStore(), [method]: never },
      storeTimeout: 1200,
    });
    const call = api.timeout(1000).send(method === 'delete' ? 'POST' : 'GET');
    expect(await call.text()).toBe('v1');
    await until(() => errors.length);
  },
);

test('an abort ends the wait for a store', async () => {
  const controller = new AbortController();
  const get = () => (controller.abort('enough'), never());
  const { api, server } = await setup(versions(), {
    store: { ...asyncStore(), get },
    storeTimeout: 50,
  });
  expect(await rejection(api.signal(controller.signal).get())).toBe('enough');
  expect(server.requests).toEqual([]);
});

test('a failure that Keyv only emits reaches onError', async () => {
  // As @keyv/redis does.
  const adapter = Object.assign(new EventEmitter(), asyncStore(), {
    clear() {},
    get: async () => void adapter.emit('error', failure),
  });
  const { api, errors } = await setup(versions(), { store: new Keyv({ store: adapter }) });
  expect(await twice(api)).toEqual(NOT_STORED);
  expect(errors).toContain(failure);
});

test.each([
  [
    'throws',
    () => {
      throw failure;
    },
  ],
  ['rejects', () => Promise.reject(failure)],
  ['is missing', undefined],
])('an onError that %s fails no call', async (_, onError) => {
  jest.spyOn(console, 'error').mockImplementation(() => {});
  const store = { ...asyncStore(), get: () => Promise.reject(failure) };
  expect(await twice((await setup(versions(), { store, onError })).api)).toEqual(NOT_STORED);
});

const changed = (change) => (value) => ({
  ...value,
  entries: [{ ...value.entries[0], ...change }],
});

test.each([
  ['text', () => '{"vers', /damaged/],
  ['an empty object', () => ({}), /damaged/],
  ['a null entry', (value) => ({ ...value, entries: [null] }), /damaged/],
  ['another body', changed({ body: btoa('v9') }), /damaged/],
  ['another status', changed({ status: 99 }), /damaged/],
  ['no headers', changed({ headers: undefined }), /damaged/],
  ['a later version', (value) => ({ ...value, version: 999 }), /version 999/],
])('%s in the store is a miss, is reported once and is replaced', async (_, damage, message) => {
  const store = new Map();
  const { api, errors } = await setup(versions(), { store });
  await ask(api);
  for (const [key, value] of store) store.set(key, damage(value));
  expect(await twice(api)).toEqual(['miss v2', 'hit v2']);
  expect(errors.map((error) => error.message)).toEqual([expect.stringMatching(message)]);
});
