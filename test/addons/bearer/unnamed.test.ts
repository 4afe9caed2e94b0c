import { AsyncLocalStorage } from 'node:async_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, jest, test } from '@jest/globals';
import { bearer } from 'hawser/addons';
import { client } from '../../support/client.js';
import { serve, until } from '../../support/server.js';
import { times } from '../held.js';

const answerTo = (authorization) => (authorization?.endsWith('-new') ? 200 : 401);
const echoing = () =>
  serve(({ headers: { authorization } }, response) =>
    response.writeHead(answerTo(authorization)).end(authorization?.replace('Bearer ', '')),
  );

/** Makes calls overlap: `late(value)` resolves once this many have had their answers. `shouldRefresh` counts them. */
function overlapping(calls) {
  let answers = 0;
  return {
    shouldRefresh: () => void answers++,
    late: (value) => until(() => answers >= calls).then(() => value),
  };
}

describe.each([undefined, 'none'])('when token gives %s to those who have none', (standIn) => {
  test('visitors in an async store each get their own token, or their own error', async () => {
    const cookies = new AsyncLocalStorage();
    const { late, shouldRefresh } = overlapping(3);
    async function refresh() {
      await late();
      const jar = cookies.getStore();
      if (!jar.name) throw new Error('signed out');
      return (jar.access = `${jar.name}-new`);
    }
    const token = () => cookies.getStore().access ?? standIn;
    const api = client((await echoing()).url).addon(bearer({ token, refresh, shouldRefresh }));
    const visit = (name) => cookies.run({ name }, () => api.get().text().catch(String));
    const expected = ['a-new', 'b-new', 'Error: signed out'];
    expect(await Promise.all(['a', 'b', undefined].map(visit))).toEqual(expected);
    expect([await visit('a'), await visit('b'), await visit()]).toEqual(expected);
  });

  test('a page refreshes once for all its calls', async () => {
    let stored;
    const { late, shouldRefresh } = overlapping(5);
    const refresh = jest.fn(async () => (stored = await late('a-new')));
    const token = () => stored ?? standIn;
    const api = client((await echoing()).url).addon(bearer({ token, refresh, shouldRefresh }));
    const answers = await Promise.all(times(5, (id) => api.get(`/${id}`).text()));
    expect(answers).toEqual(times(5, () => 'a-new'));
    expect(refresh).toHaveBeenCalledTimes(1);
  });

  test('tenants refresh once each', async () => {
    const store = new Map();
    const { late, shouldRefresh } = overlapping(4);
    const refresh = jest.fn(async ({ request: { context } }) => {
      store.set(context.tenant, await late(`${context.tenant}-new`));
      return store.get(context.tenant);
    });
    const token = ({ context }) => store.get(context.tenant) ?? standIn;
    const api = client((await echoing()).url).addon(bearer({ token, refresh, shouldRefresh }));
    const ask = (tenant) => api.context({ tenant }).get().text();
    expect(await Promise.all([...'abab'].map(ask))).toEqual(['a-new', 'b-new', 'a-new', 'b-new']);
    expect(await ask('c')).toBe('c-new');
    expect(refresh).toHaveBeenCalledTimes(3);
  });
});

test('a refresh that reads per-call data runs once for a token that it stores', async () => {
  let stored = 'old';
  const { late, shouldRefresh } = overlapping(5);
  const refresh = jest.fn(
    async ({ request }) => (stored = await late(`${request.context.id}-new`)),
  );
  const api = client((await echoing()).url).addon(
    bearer({ token: () => stored, refresh, shouldRefresh }),
  );
  await Promise.all(times(5, (id) => api.context({ id }).get().text()));
  expect(refresh).toHaveBeenCalledTimes(1);
});

test.each([
  ['in', (context) => 'admin' in context],
  ['Object.hasOwn', (context) => Object.hasOwn(context, 'admin')],
  ['Object.keys', (context) => Object.keys(context).includes('admin')],
])('a guest is told from an admin by %s', async (_, isAdmin) => {
  const refresh = ({ request }) => sleep(20, isAdmin(request.context) ? 'admin-new' : 'guest-new');
  const api = client((await echoing()).url).addon(bearer({ token: () => undefined, refresh }));
  expect(await api.context({ admin: true }).get().text()).toBe('admin-new');
  expect(await api.get().text()).toBe('guest-new');
});

test('many users at once refresh once each', async () => {
  const store = new Map(times(1100, (user) => [user, `${user}-old`]));
  const refresh = jest.fn(async ({ request: { context } }) => {
    store.set(context.user, await sleep(20, `${context.user}-new`));
    return store.get(context.user);
  });
  const api = client('http://127.0.0.1:1')
    .addon(bearer({ token: ({ context }) => store.get(context.user), refresh }))
    .transport(
      async (_, { headers: { authorization } }) =>
        new Response(authorization, { status: answerTo(authorization) }),
    );
  const users = [...store.keys(), ...store.keys()];
  const answers = await Promise.all(users.map((user) => api.context({ user }).get().text()));
  expect(answers).toEqual(users.map((user) => `Bearer ${user}-new`));
  expect(refresh).toHaveBeenCalledTimes(1100);
});
