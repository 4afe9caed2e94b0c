import { expect, test } from '@jest/globals';
import { cache, cacheStatus, cookies } from 'hawser/addons';
import { CookieJar } from 'tough-cookie';
import { client } from '../../support/client.js';
import { rejection, reply, sequence, serve, status } from '../../support/server.js';

const FRESH = { 'cache-control': 'max-age=600' };
const old = reply('old', 200, FRESH);

test.each([
  ['is too large', 'no-cache', [reply('x'.repeat(30), 200, FRESH)]],
  ['comes by a redirect', 'no-cache', [status(301, { location: '/moved' }), reply('moved')]],
  ['may not be stored', 'reload', [reply('new', 200, { 'cache-control': 'no-store' })]],
])('a newer answer that %s removes the entry', async (_, mode, handlers) => {
  const { url } = await serve(sequence(old, ...handlers, reply('latest')));
  const api = client(url).addon(cache({ maxEntryBytes: 10 }));
  await api.get().text();
  await api.options({ cache: mode }).get().text();
  expect(await api.get().text()).toBe('latest');
});

test('a 503 on reload leaves the good entry', async () => {
  const { url } = await serve(sequence(old, reply('down', 503, FRESH)));
  const api = client(url).addon(cache());
  await api.get().text();
  await rejection(api.options({ cache: 'reload' }).get());
  expect(await api.get().text()).toBe('old');
});

test('a 304 that was sent with other credentials does not change the entry', async () => {
  const stale = reply('old', 200, { 'cache-control': 'max-age=0', etag: '"1"' });
  const { url } = await serve(
    sequence(stale, status(304, { ...FRESH, 'x-csrf': 'ada' }), reply('new')),
  );
  const api = client(url).addon(cache());
  await api.get().text();
  const signIn = (request, next) =>
    next({ ...request, headers: { ...request.headers, cookie: 'ada' } });
  await api.use(signIn, 'network').get().text();
  expect((await api.get()).headers.get('x-csrf')).toBeNull();
});

test('sites at one address do not share an entry', async () => {
  const { url } = await serve(old);
  const api = client(url).addon(cache());
  await api.headers({ host: 'a.test' }).get().text();
  expect(cacheStatus(await api.headers({ host: 'b.test' }).get())).toBe('miss');
});

test('a hit does not get round integrity', async () => {
  const { url } = await serve(old);
  const api = client(url).addon(cache());
  await api.get().text();
  const integrity = `sha256-${btoa('x'.repeat(32))}`;
  expect((await rejection(api.options({ integrity }).get().text())).name).toBe('NetworkError');
});

test("credentials: 'omit' leaves the jar out", async () => {
  const { url, requests } = await serve();
  const jar = new CookieJar();
  await jar.setCookie('sid=1', url);
  await client(url).addon(cookies(jar)).options({ credentials: 'omit' }).get().text();
  expect(requests[0].headers.cookie).toBeUndefined();
});

test.each([
  ['Sun, 01-Jan-2051 00:00:00 GMT', 2],
  ['Sun, 01 Jan 51 00:00:00 GMT', 2],
  ['Sunday, 01-Jan-51 00:00:00 GMT', 1],
  ['Sun, 01 Jan 2051 00:00:00 GMT', 1],
])('two calls for what expires on %s make %i requests', async (expires, count) => {
  const { url, requests } = await serve(reply('a', 200, { expires }));
  const api = client(url).addon(cache());
  await api.get().text();
  await api.get().text();
  expect(requests).toHaveLength(count);
});
