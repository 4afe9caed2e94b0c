import { AsyncLocalStorage } from 'node:async_hooks';
import { describe, expect, jest, test } from '@jest/globals';
import { bearer } from 'hawser/addons';
import { fullTest } from '../../support/build.js';
import { client } from '../../support/client.js';
import { serve, until } from '../../support/server.js';

test('two users with no token yet do not share a refresh', async () => {
  const { url, requests } = await serve(({ headers }, response) =>
    response.writeHead(headers.authorization ? 200 : 401).end(headers.authorization),
  );
  const refresh = async ({ request }) => {
    await until(() => requests.length >= 2);
    return request.context.user;
  };
  const api = client(url).addon(bearer({ token: () => undefined, refresh }));
  const calls = ['ada', 'bo'].map((user) => api.context({ user }).get().text());
  expect(await Promise.all(calls)).toEqual(['Bearer ada', 'Bearer bo']);
});

const echoing = () =>
  serve(({ headers }, response) =>
    response
      .writeHead(/^Bearer (ada|bo)$/.test(headers.authorization) ? 200 : 401)
      .end(headers.authorization),
  );
const currentUser = new AsyncLocalStorage();

const named = (userOf) => ({ user: userOf, refresh: ({ request }) => userOf(request) });

describe.each([
  ['the context', named(({ context }) => context.user)],
  ['a header', named(({ headers }) => headers['x-name'])],
  ['the URL', named(({ url }) => url.split('/').at(-1))],
  ['an async store', named(() => currentUser.getStore())],
])('users who are named by %s', (_, options) => {
  const users = ['ada', 'bo', 'ada', 'bo'];
  const tokens = users.map((user) => `Bearer ${user}`);

  /** @param overlapping No refresh ends before this many calls have had their 401. */
  async function connect(overlapping = 1) {
    const server = await echoing();
    let answers = 0;
    const shouldRefresh = () => void answers++;
    const refresh = jest.fn(async (state) => {
      const token = await options.refresh(state);
      await until(() => answers >= overlapping);
      return token;
    });
    const api = client(server.url).addon(
      bearer({ ...options, token: () => 'none', refresh, shouldRefresh }),
    );
    const ask = (user, id) =>
      currentUser.run(user, () =>
        api.context({ user, id }).headers({ 'x-name': user, 'x-id': id }).get(user).text(),
      );
    return { ask, refresh };
  }

  test('share one refresh each, whatever their request IDs', async () => {
    const { ask, refresh } = await connect(users.length);
    expect(await Promise.all(users.map(ask))).toEqual(tokens);
    expect(refresh).toHaveBeenCalledTimes(2);
  });

  test('keep their own tokens in later calls', async () => {
    const { ask } = await connect();
    for (const [id, user] of users.entries()) expect(await ask(user, id)).toBe(tokens[id]);
  });
});

test.each([
  ['without user', undefined],
  ['where user gives no name', () => ''],
])('visitors whom token cannot tell apart get only their own tokens, %s', async (_, user) => {
  const refresh = async () => currentUser.getStore() ?? null;
  const api = client((await echoing()).url).addon(bearer({ token: () => 'none', refresh, user }));
  const visit = (name) =>
    currentUser.run(name, () =>
      api
        .get()
        .unauthorized(() => 'out')
        .text(),
    );
  const expected = ['Bearer ada', 'Bearer bo', 'out'];
  expect([await visit('ada'), await visit('bo'), await visit()]).toEqual(expected);
  expect(await Promise.all(['ada', 'bo', undefined].map(visit))).toEqual(expected);
});

fullTest.each([
  ['refreshTimeout', { token: () => 'none', refreshTimeout: 200 }, false],
  ['its own timeout', { token: () => undefined }, 1500],
])("one visitor's hung refresh does not fail another's call by %s", async (_, options, timeout) => {
  const refresh = jest.fn(() => (currentUser.getStore() === 'ada' ? new Promise(() => {}) : 'bo'));
  const api = client((await echoing()).url)
    .timeout(timeout)
    .addon(bearer({ ...options, refresh }));
  const visit = (name) =>
    currentUser.run(name, () =>
      api
        .get()
        .timedOut(() => 'hung')
        .text(),
    );
  const first = visit('ada');
  await until(() => refresh.mock.calls.length);
  expect([await visit('bo'), await first]).toEqual(['Bearer bo', 'hung']);
});

test('calls that get the addon only in their replay stay apart', async () => {
  const auth = bearer({ token: () => currentUser.getStore() });
  const api = client((await echoing()).url).unauthorized((_, again) =>
    again.addon(auth).send().text(),
  );
  for (const name of ['ada', 'bo'])
    expect(await currentUser.run(name, () => api.post({}).text())).toBe(`Bearer ${name}`);
});
