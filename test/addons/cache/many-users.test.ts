import { expect, test } from '@jest/globals';
import { until } from '../../support/server.js';
import { gate, times } from '../held.js';
import { ask, setup } from './setup.js';

/** A store whose writes wait for the test once it is held. */
function heldStore() {
  const values = new Map();
  const store = {
    waiting: 0,
    hold: undefined,
    get: async (key) => values.get(key),
    delete: async (key) => values.delete(key),
    async set(key, value) {
      store.waiting++;
      await store.hold?.promise;
      store.waiting--;
      values.set(key, value);
    },
  };
  return store;
}

test("the users of one URL do not wait for each other's writes", async () => {
  const store = heldStore();
  const { api, errors } = await setup(undefined, { store, storeTimeout: 30_000 });
  const user = (name) => api.auth(`Bearer ${name}`);
  expect([await ask(user('ada')), await ask(user('ada'))]).toEqual(['miss v1', 'hit v1']);

  store.hold = gate();
  const others = times(50, (n) => ask(user(n)));
  await until(() => store.waiting === 50);
  expect(await ask(user('ada'))).toBe('hit v1');
  store.hold.open();
  const first = await Promise.all(others);
  const second = await Promise.all(times(50, (n) => ask(user(n))));
  expect([second, errors]).toEqual([first.map((text) => text.replace('miss', 'hit')), []]);
});

test('users who are all first to a URL keep their entries, until a write outdates them all', async () => {
  const { api } = await setup(undefined, { store: heldStore() });
  const askAll = () =>
    Promise.all(times(20, async (n) => (await ask(api.auth(`Bearer ${n}`))).split(' ')[0]));
  await askAll();
  expect(await askAll()).toEqual(Array(20).fill('hit'));
  await api.put('new').text();
  expect(await askAll()).toEqual(Array(20).fill('miss'));
});
