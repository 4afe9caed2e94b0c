import { describe, expect, jest, test } from '@jest/globals';
import { bearer, dedupe, redirects } from 'hawser/addons';
import { fullTest } from '../../support/build.js';
import { client } from '../../support/client.js';
import { rejection, serve, status } from '../../support/server.js';
import { accepting, tokensSeen } from './token-server.js';

test.each([
  ['a string', 'key'],
  ['a function', () => 'key'],
  ['an async function', async () => 'key'],
])('the token may be %s', async (_, token) => {
  const server = await accepting('key');
  await client(server.url).addon(bearer({ token })).get().text();
  expect(server.requests[0].headers.authorization).toBe('Bearer key');
});

test('a function is asked for each call, and may have no token', async () => {
  const server = await serve();
  const tokens = ['a', undefined, 'b'];
  const api = client(server.url).addon(bearer({ token: () => tokens.shift() }));
  for (let n = 0; n < 3; n++) await api.get().text();
  expect(tokensSeen(server)).toEqual(['a', undefined, 'b']);
});

test('without refresh, a 401 is the answer', async () => {
  const server = await accepting();
  expect(
    await rejection(
      client(server.url)
        .addon(bearer({ token: 'a' }))
        .get(),
    ),
  ).toMatchObject({ status: 401 });
  expect(server.requests).toHaveLength(1);
});

test("the call's own Authorization is kept, and never refreshed", async () => {
  const server = await accepting();
  const refresh = jest.fn(() => 'new');
  await rejection(
    client(server.url)
      .addon(bearer({ token: () => 'a', refresh }))
      .auth('Bearer own')
      .get(),
  );
  expect(tokensSeen(server)).toEqual(['own']);
  expect(refresh).not.toHaveBeenCalled();
});

describe('another origin gets no token, and its 401 starts no refresh', () => {
  fullTest.each([
    ['a redirect', (api) => api],
    ['redirects()', (api) => api.addon(redirects())],
    ['middleware', (api, url) => api.use((request, next) => next({ ...request, url }))],
  ])('when reached by %s', async (_, lead) => {
    const other = await accepting();
    const home = await serve(status(302, { location: other.url }));
    const refresh = jest.fn(() => 'new');
    const api = lead(client(home.url).addon(bearer({ token: () => 'a', refresh })), other.url);
    expect(await rejection(api.get())).toMatchObject({ status: 401 });
    expect(tokensSeen(other)).toEqual([undefined]);
    expect(refresh).not.toHaveBeenCalled();
  });
});

fullTest.each([{}, { token: 1 }, { refresh: 'a' }, { token: 'a', refreshTimeout: 0 }])(
  '%j is refused at once',
  (options) => {
    expect(() => bearer(options)).toThrow(/bearer/);
  },
);

test('calls still share a response behind middleware that has no identity', async () => {
  const server = await serve();
  const api = client(server.url)
    .addon(bearer({ token: () => 'abc' }), dedupe())
    .use((request, next) => next(request), 'network');
  await Promise.all([api.get().text(), api.get().text()]);
  expect(server.requests).toHaveLength(1);
});
