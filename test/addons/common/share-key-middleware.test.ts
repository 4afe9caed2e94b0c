import { AsyncLocalStorage } from 'node:async_hooks';
import { describe, expect, test } from '@jest/globals';
import { bearer, cache, dedupe, redirects } from 'hawser/addons';
import { fullTest } from '../../support/build.js';
import { client } from '../../support/client.js';
import { rejection, reply, serve, status } from '../../support/server.js';

const store = new AsyncLocalStorage();
const USERS = ['alice', 'bob'];
const echo = ({ headers }, response) =>
  response.writeHead(200, { 'cache-control': 'max-age=60' }).end(headers['x-org'] ?? 'nobody');
const asUser = (request) => ({ ...request, headers: { 'x-org': store.getStore() } });

describe.each([
  ['cache', cache],
  ['dedupe', dedupe],
])('%s keeps users apart', (_, sharing) => {
  async function answersOf(api) {
    const ask = (user) => store.run(user, () => api.get().text());
    return [...(await Promise.all(USERS.map(ask))), await ask('alice'), await ask('bob')];
  }

  test.each([
    ['sends by itself', (request) => fetch(request.url, { headers: asUser(request).headers })],
    [
      'sends twice',
      async (request, next) => {
        const first = await next(asUser(request));
        await (await next(request)).text();
        return first;
      },
    ],
  ])('behind middleware that %s', async (_, middleware) => {
    const { url } = await serve(echo);
    const api = client(url).addon(sharing()).use(middleware, 'network');
    expect(await answersOf(api)).toEqual([...USERS, ...USERS]);
  });

  test('behind middleware that picks the connection', async () => {
    const { url } = await serve(echo);
    const api = client(url)
      .transport((url, init) => fetch(url, { headers: { 'x-org': init.agent.user } }))
      .addon(sharing())
      .use(
        (request, next) => next({ ...request, options: { agent: { user: store.getStore() } } }),
        'network',
      );
    expect(await answersOf(api)).toEqual([...USERS, ...USERS]);
  });

  test('by the identity of an addon in any stage, or in none', async () => {
    const { url } = await serve(echo);
    const api = client(url)
      .transport((url) => fetch(url, { headers: { 'x-org': store.getStore() } }))
      .addon(sharing(), { identity: () => store.getStore() });
    expect(await answersOf(api)).toEqual([...USERS, ...USERS]);
  });

  test('and refuses an identity that is a promise', async () => {
    const server = await serve(echo);
    const api = client(server.url).addon(sharing(), {
      identity: () => Promise.reject(new Error()),
    });
    expect((await rejection(api.get())).message).toBe('The result of identity must be a string');
    expect(server.requests).toEqual([]);
  });
});

describe('bearer', () => {
  const guarded = (request, response) => {
    const token = request.headers.authorization?.slice(7) ?? 'boot';
    (token === 'boot' ? status(401) : reply(token))(request, response);
  };

  test.each([
    [
      'by `user`, though the token function gives all the same',
      { token: () => 'boot', user: ({ context }) => context.user },
      ({ context }) => context.user,
    ],
    ['by the options', { token: () => 'boot' }, ({ options }) => options.user],
    ['by a clone of the context', {}, ({ context }) => structuredClone(context).user],
    ['by a copy of the headers', {}, ({ headers }) => ({ ...headers })['x-user']],
  ])('tells users apart %s', async (_, options, userOf) => {
    const { url } = await serve(guarded);
    const api = client(url).addon(
      bearer({
        token: () => null,
        ...options,
        refresh: ({ request }) => userOf(request) ?? 'guest',
      }),
    );
    if (!options.user) expect(await api.get().text()).toBe('guest');
    for (const user of [...USERS, ...USERS]) {
      const own = api.context({ user }).options({ user }).headers({ 'x-user': user });
      expect(await own.get().text()).toBe(user);
    }
  });

  fullTest.each([[[]], [[redirects()]]])(
    'does not repeat a finished write whose response middleware has rebuilt (%#)',
    async (addons) => {
      const server = await serve((request, response) =>
        (request.method === 'POST' ? status(303, { location: '/done' }) : status(401))(
          request,
          response,
        ),
      );
      const rebuild = async (request, next) => {
        const response = await next(request);
        return new Response(await response.text(), { status: response.status });
      };
      const api = client(server.url)
        .addon(bearer({ token: () => 'old', refresh: () => 'new' }), ...addons)
        .use(rebuild, 'reuse');
      expect((await rejection(api.post({}))).status).toBe(401);
      expect(server.requests.map(({ method }) => method)).toEqual(['POST', 'GET']);
    },
  );
});
