import { describe, expect, test } from '@jest/globals';
import { cache, cacheStatus } from 'hawser/addons';
import { fullTest } from '../../support/build.js';
import { rejection, status } from '../../support/server.js';
import { ask, FRESH, httpDate, NOT_STORED, pass, setup, STORED, twice, versions } from './setup.js';

test('a hit has the status, headers, URL and body of the original, and its age', async () => {
  const { api, server } = await setup(versions({ ...FRESH, 'x-ship': 'Aurora' }, { status: 203 }));
  await api.get('/a').text();
  pass(20);
  const hit = await api.get('/a');
  expect([cacheStatus(hit), hit.status, hit.url, await hit.text()]).toEqual([
    'hit',
    203,
    `${server.url}/a`,
    'v1',
  ]);
  expect(hit.headers.get('x-ship')).toBe('Aurora');
  expect(Number(hit.headers.get('age'))).toBeGreaterThanOrEqual(20);
  expect(server.requests).toHaveLength(1);
});

test.each([
  ['max-age', () => FRESH],
  ['Expires', () => ({ expires: httpDate(60) })],
  ['max-age over Expires', () => ({ ...FRESH, expires: httpDate(-60) })],
  ['max-age less Age', () => ({ 'cache-control': 'max-age=1060', age: '1000' })],
  [
    'max-age less the time since Date',
    () => ({ 'cache-control': 'max-age=1060', date: httpDate(-1000) }),
  ],
  ['a tenth of the time since Last-Modified', () => ({ 'last-modified': httpDate(-600) })],
  ['max-age and not s-maxage', () => ({ 'cache-control': 's-maxage=1, max-age=60' })],
])('the lifetime is %s', async (_, headers) => {
  const { api } = await setup(versions(headers()));
  await ask(api);
  pass(30);
  expect(await ask(api)).toBe('hit v1');
  pass(35);
  expect(await ask(api)).toBe('miss v2');
});

test.each([
  {},
  { 'cache-control': 'no-store, max-age=60' },
  { 'cache-control': 'no-cache, max-age=60' },
  { 'cache-control': 'max-age=0' },
  { 'cache-control': 'max-age=soon' },
  { expires: '0' },
  { ...FRESH, vary: '*' },
])('a response with %j is not reused', async (headers) => {
  expect(await twice((await setup(versions(headers))).api)).toEqual(NOT_STORED);
});

test('path and query tell entries apart', async () => {
  const { api } = await setup();
  for (const path of ['/a', '/b', '/a?x=1']) await ask(api, path);
  expect([await ask(api, '/a'), await ask(api, '/b'), await ask(api, '/a?x=1')]).toEqual([
    'hit v1',
    'hit v2',
    'hit v3',
  ]);
});

test('a stored 404 is an HTTPError again', async () => {
  const { api, server } = await setup(versions(FRESH, { status: 404 }));
  await rejection(api.get());
  expect(await rejection(api.get())).toMatchObject({ name: 'HTTPError', status: 404, data: 'v1' });
  expect(server.requests).toHaveLength(1);
});

test('a HEAD is answered from a GET, and never the other way round', async () => {
  const { api } = await setup();
  await api.head();
  expect(await ask(api)).toBe('miss v2');
  const head = await api.head();
  expect([cacheStatus(head), await head.text()]).toEqual(['hit', '']);
});

test('Vary keeps one entry for each value, and one for none', async () => {
  const { api } = await setup(versions({ ...FRESH, vary: 'X-Deck' }));
  const clients = [api.headers({ 'x-deck': 'a' }), api.headers({ 'x-deck': 'b' }), api];
  for (const each of clients) await ask(each);
  expect(
    await Promise.all(clients.map((each) => ask(each.headers({ 'x-request-id': '1' })))),
  ).toEqual(['hit v1', 'hit v2', 'hit v3']);
});

test("a redirect's target is not stored under the URL that led to it", async () => {
  const target = versions();
  const { api } = await setup((request, response) =>
    (request.url === '/old' ? status(302, { location: '/new' }) : target)(request, response),
  );
  expect(await twice(api, '/old')).toEqual(NOT_STORED);
});

describe('shared', () => {
  test.each([
    ['private, max-age=60', undefined, STORED, NOT_STORED],
    ['max-age=0, s-maxage=60', undefined, NOT_STORED, STORED],
    ['max-age=60', 'Bearer a', STORED, NOT_STORED],
    ['public, max-age=60', 'Bearer a', STORED, STORED],
  ])('%s with the authorization %s', async (directives, auth, inPrivate, inShared) => {
    for (const [options, expected] of [
      [{}, inPrivate],
      [{ shared: true }, inShared],
    ]) {
      const { api } = await setup(versions({ 'cache-control': directives }), options);
      expect(await twice(api.auth(auth))).toEqual(expected);
    }
  });
});

describe('ttl', () => {
  test('gives a lifetime to a response that names none', async () => {
    const { api } = await setup(versions({}), { ttl: 60_000 });
    expect(await twice(api)).toEqual(STORED);
    pass(61);
    expect(await ask(api)).toBe('miss v2');
  });

  test.each(['max-age=0', 'no-store', 'no-cache'])('does not override %s', async (directive) => {
    const { api } = await setup(versions({ 'cache-control': directive }), { ttl: 60_000 });
    expect(await twice(api)).toEqual(NOT_STORED);
  });

  test('does not keep a server error', async () => {
    const { api } = await setup(versions({}, { status: 500 }), { ttl: 60_000 });
    expect(await twice(api)).toEqual(NOT_STORED);
  });
});

fullTest.each([
  { store: {} },
  { shared: 1 },
  { ttl: -1 },
  { maxBytes: 'many' },
  { maxEntryBytes: NaN },
  { onError: 1 },
  { tll: 1 },
])('%j is refused by name', (options) => {
  expect(() => cache(options)).toThrow(Object.keys(options)[0]);
});
