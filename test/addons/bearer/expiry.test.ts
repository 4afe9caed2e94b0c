import { describe, expect, jest, test } from '@jest/globals';
import { bearer, progress } from 'hawser/addons';
import { client } from '../../support/client.js';
import { rejection, serve } from '../../support/server.js';
import { times } from '../held.js';
import { accepting, storing, tokensSeen } from './token-server.js';

/** `lives` has the milliseconds that each token has left. */
function expiring(lives, refresh = async () => 'new') {
  const start = Date.now();
  const spy = jest.fn(refresh);
  return { spy, auth: bearer({ ...storing(spy), expiresAt: (token) => start + lives[token] }) };
}

test.each([-1000, 5000])(
  'a token with %i ms left is refreshed once, before it is sent',
  async (old) => {
    const server = await accepting('new');
    const { auth, spy } = expiring({ old, new: 600_000 });
    const api = client(server.url).addon(auth);
    await Promise.all(times(5, () => api.post('cargo').text()));
    expect([tokensSeen(server), spy.mock.calls.length]).toEqual([times(5, () => 'new'), 1]);
  },
);

test('an upload goes once, as a stream too', async () => {
  const server = await accepting('new');
  const percents = [];
  const api = client(server.url).addon(expiring({ old: -1 }).auth, progress());
  const upload = api
    .onUpload(({ percent }) => percents.push(percent))
    .post(new Blob(['cargo']).stream());
  expect([
    await upload.text(),
    percents.filter((percent) => percent === 1),
    server.requests.length,
  ]).toEqual(['cargo', [1], 1]);
});

test.each([{ old: 600_000 }, {}])('a token whose life is %j is sent as it is', async (lives) => {
  const server = await accepting('old');
  const { auth, spy } = expiring(lives);
  await client(server.url).addon(auth).get().text();
  expect(spy).not.toHaveBeenCalled();
});

test.each([
  ['a wrong clock', -3_600_000],
  ['a short life', 20_000],
])('%s does not make every call refresh', async (_, life) => {
  const server = await accepting('new');
  const { auth, spy } = expiring({ old: -1, new: life });
  for (let call = 0; call < 3; call++) await client(server.url).addon(auth).get().text();
  expect(spy).toHaveBeenCalledTimes(1);
});

test('a refresh that fails ends the call only if the token has expired', async () => {
  const server = await accepting('old');
  const call = (old) =>
    client(server.url)
      .addon(expiring({ old }, () => Promise.reject(new Error('Down'))).auth)
      .get();
  expect((await call(20_000)).status).toBe(200);
  expect((await rejection(call(-1))).message).toBe('Down');
});

test('a user who turns out to be signed out gets a 401 after one refresh', async () => {
  const server = await accepting('new');
  const { auth, spy } = expiring({ old: -1 }, async () => null);
  expect(
    await client(server.url)
      .addon(auth)
      .get()
      .unauthorized(() => 'out')
      .text(),
  ).toBe('out');
  expect([tokensSeen(server), spy.mock.calls.length]).toEqual([[undefined], 1]);
});

describe('header and scheme', () => {
  test.each([
    [{ scheme: '' }, 'authorization', 'new'],
    [{ scheme: 'Token' }, 'authorization', 'Token new'],
    [{ header: 'X-Auth-Token' }, 'x-auth-token', 'new'],
    [{ header: 'X-Auth', scheme: 'Bearer' }, 'x-auth', 'Bearer new'],
  ])('%j sends %s: %s, after a refresh too', async (options, name, value) => {
    const server = await serve(({ headers }, response) =>
      response.writeHead(headers[name] === value ? 200 : 401).end(),
    );
    await client(server.url)
      .addon(bearer({ ...storing(() => 'new'), ...options }))
      .get()
      .text();
    expect(server.requests.map(({ headers }) => headers[name])).toEqual([
      value.replace('new', 'old'),
      value,
    ]);
  });

  test("the call's own value of that header wins, and its Authorization is left alone", async () => {
    const server = await serve();
    const api = client(server.url)
      .auth('Basic a')
      .addon(bearer({ token: 'ours', header: 'x-token' }));
    await api.get().text();
    await api.headers({ 'x-token': 'theirs' }).get().text();
    expect(
      server.requests.map(({ headers }) => [headers.authorization, headers['x-token']]),
    ).toEqual([
      ['Basic a', 'ours'],
      ['Basic a', 'theirs'],
    ]);
  });
});

test('an async user shares a refresh, and no call goes again as another', async () => {
  const server = await accepting('new');
  let user = 'ada';
  const refresh = jest.fn(async () => 'new');
  const api = client(server.url).addon(bearer({ ...storing(refresh), user: async () => user }));
  await Promise.all(times(3, () => api.post('cargo').text()));
  expect(refresh).toHaveBeenCalledTimes(1);
  const late = api.post('cargo');
  user = 'bo';
  expect((await rejection(late)).status).toBe(401);
  expect(tokensSeen(server).at(-1)).toBeUndefined();
});

test('two tabs with short-lived tokens do not refresh in turn for ever', async () => {
  const { url } = await serve();
  let count = 0;
  const options = {
    ...storing(() => `token-${++count}`),
    expiresAt: (token) => (token === 'old' ? 1 : Date.now() + 20_000),
  };
  const tabs = times(2, () => client(url).addon(bearer(options)));
  for (let call = 0; call < 6; call++) await tabs[call % 2].get().text();
  expect(count).toBe(2);
});
