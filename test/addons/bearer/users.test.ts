import { AsyncLocalStorage } from 'node:async_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, jest, test } from '@jest/globals';
import { bearer } from 'hawser/addons';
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

describe.each([
  ['the context', { refresh: ({ request }) => request.context.user }],
  [
    'the context, after an await',
    { refresh: ({ request }) => sleep(10).then(() => request.context.user) },
  ],
  [
    'the context, with one first token',
    { token: 'old', refresh: ({ request }) => request.context.user },
  ],
  [
    'the context, with a stand-in for a token',
    { token: () => 'none', refresh: ({ request }) => request.context.user },
  ],
  ['a header', { refresh: ({ request }) => request.headers['x-name'] }],
  ['the URL', { refresh: ({ request }) => request.url.split('/').at(-1) }],
  [
    'the user option',
    { user: () => currentUser.getStore(), refresh: () => currentUser.getStore() },
  ],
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
    const api = client(server.url).addon(bearer({ ...options, refresh, shouldRefresh }));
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

test('a refresh that reads nothing of the request serves every context', async () => {
  const refresh = jest.fn(() => 'ada');
  const api = client((await echoing()).url).addon(bearer({ refresh }));
  await Promise.all([1, 2, 3].map((id) => api.context({ id }).get().text()));
  expect(refresh).toHaveBeenCalledTimes(1);
});
