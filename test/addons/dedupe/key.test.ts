import { expect, test } from '@jest/globals';
import { bearer, dedupe } from 'hawser/addons';
import { client } from '../../support/client.js';
import { reply, serve } from '../../support/server.js';
import { held, times } from '../held.js';

test.each(['GET', 'HEAD'])(
  'identical %s requests in flight share one, and a later one does not',
  async (method) => {
    const server = await serve(reply('ok', 200, { etag: 'a' }));
    const api = client(server.url).addon(dedupe());
    const responses = await Promise.all([
      api.headers({ a: '1', b: '2' }).send(method),
      api.headers({ B: '2', A: '1' }).send(method),
    ]);
    for (const response of responses) {
      expect([response.status, response.url, response.headers.get('etag')]).toEqual([
        200,
        `${server.url}/`,
        'a',
      ]);
      expect(await response.text()).toBe(method === 'GET' ? 'ok' : '');
    }
    expect(server.requests).toHaveLength(1);
    await api.headers({ a: '1', b: '2' }).send(method).text();
    expect(server.requests).toHaveLength(2);
  },
);

test.each(['POST', 'PUT', 'PATCH', 'DELETE'])('%s is never shared', async (method) => {
  const server = await serve();
  const api = client(server.url).addon(dedupe());
  await Promise.all(times(2, () => api.send(method).text()));
  expect(server.requests).toHaveLength(2);
});

const signing = (user) => (request, next) =>
  next({ ...request, headers: { ...request.headers, 'x-user': user } });

test.each([
  ['path', (api, user) => api.url(user)],
  ['query', (api, user) => api.query({ user })],
  ['header', (api, user) => api.headers({ 'x-user': user })],
  ['cookie', (api, user) => api.headers({ cookie: user })],
  ['auth function', (api, user) => api.auth(async () => user)],
  ['bearer token', (api, user) => api.addon(bearer({ token: user }))],
  ['header from the reuse stage', (api, user) => api.use(signing(user), 'reuse')],
  ['header from the network stage', (api, user) => api.use(signing(user), 'network')],
])('requests with another %s get their own answers', async (_, vary) => {
  const server = await serve(({ url, headers }, response) =>
    response.end(JSON.stringify([url, headers])),
  );
  const api = client(server.url).addon(dedupe());
  expect(
    await Promise.all(['user-a', 'user-b'].map((user) => vary(api, user).get().text())),
  ).toEqual([expect.stringContaining('user-a'), expect.stringContaining('user-b')]);
});

test('another method or fetch option is another request', async () => {
  const server = await serve();
  const api = client(server.url).addon(dedupe());
  await Promise.all([
    api.get().text(),
    api.head().text(),
    api.options({ redirect: 'manual' }).get().text(),
  ]);
  expect(server.requests).toHaveLength(3);
});

test('a read after a write does not join a read from before it', async () => {
  const server = await held();
  const api = client(server.url).addon(dedupe());
  const before = api.get().text();
  await server.arrived(1);
  await Promise.all([api.put('new').text(), server.answer(1)]);
  const after = api.get().text();
  await server.answer(2, reply('new'));
  await server.answer(0, reply('old'));
  expect([await before, await after]).toEqual(['old', 'new']);
});
