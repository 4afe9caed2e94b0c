import { describe, expect, test } from '@jest/globals';
import { hawser } from 'hawser';
import { bearer, redirects } from 'hawser/addons';
import { client } from '../support/client.js';
import { testRedirectRules } from '../support/redirect-rules.js';
import { rejection, reply, sequence, serve, status } from '../support/server.js';

describe('by default', () =>
  testRedirectRules((url, options) =>
    options ? client(url).addon(redirects(options)) : client(url),
  ));

async function leaving(code = 302) {
  const other = await serve(reply('end'));
  return { other, home: await serve(status(code, { location: other.url })) };
}

const wrapper = (url, init) => fetch(url, init);

test.each([
  ['a header', (api) => api.headers({ 'x-api-key': 'secret' })],
  [
    'a header, over a wrapper of fetch',
    (api) => api.headers({ 'x-api-key': 'secret' }).transport(wrapper),
  ],
  [
    'a header, with integrity',
    (api) => api.headers({ 'x-api-key': 'secret' }).options({ integrity: 'none' }),
  ],
  ...['call', 'attempt', 'network'].flatMap((stage) => {
    const addKey = (request, next) =>
      next({ ...request, headers: { ...request.headers, 'x-api-key': 'secret' } });
    return [
      [`${stage} middleware`, (api) => api.use(addKey, stage)],
      [`${stage} middleware, over a wrapper`, (api) => api.use(addKey, stage).transport(wrapper)],
    ];
  }),
  [
    'a wrapper that authorizes every URL',
    (api) =>
      api.transport((url, init) =>
        fetch(url, { ...init, headers: { ...init.headers, authorization: 'secret' } }),
      ),
  ],
])('a key from %s stays on its origin', async (_, build) => {
  const { home, other } = await leaving();
  expect(await build(client(home.url)).get().text()).toBe('end');
  expect(Object.values(home.requests[0].headers)).toContain('secret');
  expect(Object.values(other.requests[0].headers)).not.toContain('secret');
});

test('middleware may keep a header that it has chosen for the other origin', async () => {
  const { home, other } = await leaving();
  const keyByOrigin = (request, next) =>
    next({ ...request, headers: { 'x-key': new URL(request.url).origin }, keepHeaders: ['x-key'] });
  await client(home.url).use(keyByOrigin, 'network').get().text();
  expect(other.requests[0].headers['x-key']).toBe(other.url);
});

test.each([
  [307, (api) => api],
  [308, (api) => api],
  [307, (api) => api.transport(wrapper)],
])('a form survives a %i (%#)', async (code, build) => {
  const { home, other } = await leaving(code);
  const form = new FormData();
  form.set('name', 'Ada');
  await build(client(home.url)).post(form).text();
  const [{ body, headers }] = other.requests;
  const received = new Response(body, { headers: { 'content-type': headers['content-type'] } });
  expect([...(await received.formData())]).toEqual([['name', 'Ada']]);
});

describe('wasSent', () => {
  test.each([
    ['the transport', (api) => api],
    ['a wrapper of fetch', (api) => api.transport(wrapper)],
  ])('is true if a POST got a 303 and the server then stopped, over %s', async (_, build) => {
    const server = await serve((_, response) => {
      const { server: listener } = response.socket;
      listener.close();
      response.writeHead(303, { location: '/done', connection: 'close' }).end();
    });
    const error = await rejection(build(client(server.url)).post({}));
    expect([error.code, error.wasSent]).toEqual(['ECONNREFUSED', true]);
  });

  test('is false if the first connection was refused, by name too', async () => {
    const server = await serve();
    await server.close();
    const error = await rejection(client(server.url.replace('127.0.0.1', 'localhost')).post({}));
    expect(error.wasSent).toBe(false);
  });
});

test.each([
  [307, 2],
  [303, 1],
])('after a %i and a 401, a write goes out %i times', async (code, times) => {
  const server = await serve(sequence(status(code, { location: '/b' }), status(401), reply()));
  const api = client(server.url).addon(bearer({ token: () => 'old', refresh: () => 'new' }));
  await api
    .post({}, '/a')
    .unauthorized(() => null)
    .text();
  expect(server.requests.filter(({ url }) => url === '/a')).toHaveLength(times);
});

test('the hops of a redirect are one attempt', async () => {
  const server = await serve(sequence(status(302, { location: '/b' }), status(404)));
  expect(await rejection(client(server.url).get())).toMatchObject({ status: 404, attempts: 1 });
});

test('a transport that hides redirects is left to follow them', async () => {
  const modes = [];
  const send = async (_, { redirect }) => (modes.push(redirect), new Response());
  await hawser('https://api.test')
    .headers({ 'x-api-key': 'a' })
    .transport(Object.assign(send, { showsRedirects: false }))
    .get();
  expect(modes).toEqual([undefined]);
});
