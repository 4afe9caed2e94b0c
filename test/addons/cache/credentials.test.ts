import { describe, expect, test } from '@jest/globals';
import { basic, bearer, cookies } from 'hawser/addons';
import { CookieJar } from 'tough-cookie';
import { client } from '../../support/client.js';
import { rejection, status } from '../../support/server.js';
import { lull } from '../held.js';
import { ask, FRESH, NOT_STORED, setup, STORED, twice, versions } from './setup.js';

function jarWith(cookie) {
  const jar = new CookieJar();
  jar.setCookieSync(cookie, 'http://127.0.0.1/');
  return jar;
}

const signed = (secret) => (request, next) =>
  next({ ...request, headers: { ...request.headers, Authorization: secret } });

const SOURCES = {
  auth: (api, secret) => api.auth(secret),
  'an auth function': (api, secret) => api.auth(async () => secret),
  bearer: (api, secret) => api.addon(bearer({ token: secret })),
  basic: (api, secret) => api.addon(basic('mate', secret)),
  cookies: (api, secret) => api.addon(cookies(jarWith(`id=${secret}`))),
  'a Cookie header': (api, secret) => api.headers({ cookie: `id=${secret}` }),
  'an API key': (api, secret) => api.headers({ 'X-Api-Key': secret }),
  'a query': (api, secret) => api.query({ key: secret }),
  'attempt middleware': (api, secret) => api.use(signed(secret), 'attempt'),
  'reuse middleware': (api, secret) => api.use(signed(secret), 'reuse'),
};

describe.each(Object.entries(SOURCES))('credentials from %s', (_, add) => {
  test.each(['before', 'after'])('added %s the cache never share an entry', async (order) => {
    for (const options of [{}, { store: new Map(), shared: true }]) {
      const { api, addon, server } = await setup(
        versions({ 'cache-control': 'public, max-age=60' }),
        options,
      );
      const as = (secret) =>
        order === 'after' ? add(api, secret) : add(client(server.url), secret).addon(addon);
      const seen = [];
      for (const each of [as('a'), as('b'), api, as('a'), as('b'), api]) seen.push(await ask(each));
      expect(seen).toEqual(['miss v1', 'miss v2', 'miss v3', 'hit v1', 'hit v2', 'hit v3']);
    }
  });

  test('reach the store only as a hash', async () => {
    const store = new Map();
    const headers = {
      ...FRESH,
      vary: 'authorization, cookie, x-api-key',
      'set-cookie': 'next=hush-hush; Path=/elsewhere',
    };
    const { api } = await setup(versions(headers), { store });
    expect(await twice(add(api, 'hush-hush'))).toEqual(STORED);
    expect(JSON.stringify([...store])).not.toMatch(
      new RegExp(`hush-hush|${btoa('mate:hush-hush').slice(0, 16)}`),
    );
  });
});

test.each(['X-Org', 'Accept-Profile', 'Prefer', 'Referer'])(
  'any header counts, such as %s',
  async (name) => {
    for (const [headers, options] of [
      [{}, { ttl: 60_000 }],
      [{ 'cache-control': 'private, max-age=60' }, { store: new Map() }],
    ]) {
      const { api } = await setup(versions(headers), options);
      expect(await twice(api.headers({ [name]: 'a' }))).toEqual(STORED);
      expect([await ask(api.headers({ [name]: 'b' })), await ask(api)]).toEqual([
        'miss v2',
        'miss v3',
      ]);
    }
  },
);

test.each([
  ['traceparent', 'hit v1'],
  ['X-Request-Id', 'hit v1'],
  ['X-Time', 'hit v1'],
  ['Authorization', 'miss v2'],
])('under ignoreHeaders, another %s is a %s', async (name, result) => {
  const { api } = await setup(versions(), { ignoreHeaders: ['X-Time', 'Authorization'] });
  await ask(api.headers({ [name]: 'a' }));
  expect(await ask(api.headers({ [name]: 'b' }))).toBe(result);
});

test('a call that is aborted while the store is asked starts no refresh', async () => {
  const controller = new AbortController();
  const values = new Map();
  let isArmed = false;
  const store = {
    get: async (key) => (isArmed && controller.abort('gone'), values.get(key)),
    set: (key, value) => values.set(key, value),
    delete: (key) => values.delete(key),
  };
  const stale = { 'cache-control': 'max-age=0, stale-while-revalidate=60' };
  const { api, server } = await setup(versions(stale), { store });
  await ask(api);
  isArmed = true;
  expect(await rejection(api.signal(controller.signal).get())).toBe('gone');
  await lull();
  expect(server.requests).toHaveLength(1);
});

test('an answer to credentials from the network stage is not stored', async () => {
  const { api } = await setup();
  expect(await twice(api.use(signed('a'), 'network'))).toEqual(NOT_STORED);
  expect(await ask(api)).toBe('miss v3');
});

test('a refreshed token has its own entry', async () => {
  const read = versions();
  const { api } = await setup((request, response) =>
    (request.headers.authorization === 'Bearer new' ? read : status(401))(request, response),
  );
  expect(await twice(api.addon(bearer({ token: () => 'old', refresh: () => 'new' })))).toEqual(
    STORED,
  );
  expect((await rejection(api.auth('Bearer old').get())).status).toBe(401);
});

test("a hit never hands out someone else's Set-Cookie", async () => {
  const { api } = await setup(versions({ ...FRESH, 'set-cookie': 'id=first' }));
  const [first, second] = [new CookieJar(), new CookieJar()];
  expect([await ask(api.addon(cookies(first))), await ask(api.addon(cookies(second)))]).toEqual(
    STORED,
  );
  expect([first, second].map((jar) => jar.getCookieStringSync('http://127.0.0.1/'))).toEqual([
    'id=first',
    '',
  ]);
});
