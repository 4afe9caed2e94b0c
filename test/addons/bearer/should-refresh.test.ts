import { expect, test } from '@jest/globals';
import { bearer } from 'hawser/addons';
import { client } from '../../support/client.js';
import { json, rejection, serve, status } from '../../support/server.js';
import { storing } from './token-server.js';

async function setUp(whenStale, shouldRefresh) {
  const { url, requests } = await serve((request, response) =>
    (request.headers.authorization === 'Bearer new' ? json({ id: 1 }) : whenStale)(
      request,
      response,
    ),
  );
  const refreshes = [];
  const refresh = ({ token }) => (refreshes.push(token), 'new');
  return {
    api: client(url).addon(bearer({ ...storing(refresh), shouldRefresh })),
    requests,
    refreshes,
  };
}

test('a 403 can stand for an expired token, and is dealt with once for all calls', async () => {
  const { api, refreshes } = await setUp(
    status(403),
    ({ request, response }) =>
      request.headers.authorization === 'Bearer old' && response.status === 403,
  );
  expect(await Promise.all([api.get().json(), api.post({}).json()])).toEqual([
    { id: 1 },
    { id: 1 },
  ]);
  expect(refreshes).toEqual(['old']);
});

test('so can a body, which the caller still gets to read', async () => {
  const isExpired = async ({ response }) => (await response.json()).code === 'EXPIRED';
  const { api, requests } = await setUp(json({ code: 'EXPIRED' }), isExpired);
  expect([await api.get().json(), await (await api.get()).json()]).toEqual([{ id: 1 }, { id: 1 }]);
  expect(requests).toHaveLength(3);
});

test('false keeps a 401, and undefined leaves it to the default', async () => {
  const never = await setUp(json({ why: 'banned' }, 401), () => false);
  expect((await rejection(never.api.get())).data).toEqual({ why: 'banned' });
  const usual = await setUp(status(401), () => undefined);
  expect(await usual.api.get().json()).toEqual({ id: 1 });
});

test("its exception is the call's, and it needs a refresh function", async () => {
  const { api } = await setUp(status(403), () => JSON.parse('{'));
  expect((await rejection(api.get())).name).toBe('SyntaxError');
  expect(() => bearer({ token: () => 'a', shouldRefresh: () => true })).toThrow('refresh function');
});
