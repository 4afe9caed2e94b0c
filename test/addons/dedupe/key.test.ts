import { expect, test } from '@jest/globals';
import { bearer, breaker, dedupe, limit } from 'hawser/addons';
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

test('a write ends joining for its whole origin', async () => {
  const server = await held();
  const api = client(server.url).addon(dedupe());
  const before = api.get('/contacts').text();
  await server.arrived(1);
  await Promise.all([api.delete('/contacts/2').text(), server.answer(1)]);
  const after = api.get('/contacts').text();
  await server.answer(2, reply('1'));
  await server.answer(0, reply('1 2'));
  expect([await before, await after]).toEqual(['1 2', '1']);
});

test.each([
  ['GET', 200],
  ['GET', 204],
  ['HEAD', 200],
])('of those who share a %s that gets a %i, one gets its Set-Cookie', async (method, code) => {
  const server = await serve(reply('', code, { 'set-cookie': 'visit=1' }));
  const api = client(server.url).headers({ 'x-app': 'web', cookie: 'lang=nb' }).addon(dedupe());
  const responses = await Promise.all(times(3, () => api.send(method)));
  expect(responses.map(({ headers }) => headers.get('set-cookie'))).toEqual([
    'visit=1',
    null,
    null,
  ]);
  expect(server.requests).toHaveLength(1);
});

const byTenant = { key: ({ context }) => context.tenant };

test.each([
  ['maxBytes', [], (api, n) => api.maxBytes(1000 + n)],
  ['queue', [limit(byTenant)], (api, n) => api.context({ tenant: `${n}` })],
  ['circuit', [breaker(byTenant)], (api, n) => api.context({ tenant: `${n}` })],
])("nobody inherits another caller's %s", async (_, addons, derive) => {
  const server = await serve();
  const api = client(server.url).addon(dedupe(), ...addons);
  await Promise.all([0, 1, 1].map((n) => derive(api, n).get().text()));
  expect(server.requests).toHaveLength(2);
});

test('requests that differ only in their IDs share one', async () => {
  const server = await serve();
  const api = client(server.url).addon(dedupe());
  await Promise.all(
    times(3, (n) => api.headers({ 'x-request-id': n, traceparent: n }).get().text()),
  );
  expect(server.requests).toHaveLength(1);
});
