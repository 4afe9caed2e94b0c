import { expect, jest, test } from '@jest/globals';
import { cache, cookies, forgetTokens, limit, session } from 'hawser/addons';
import { CookieJar } from 'tough-cookie';
import { fullTest } from '../support/build.js';
import { client } from '../support/client.js';
import { rejection, reply, serve, until } from '../support/server.js';
import { gate, held, times } from './held.js';
import { quickRetry } from './script.js';

/** A server that wants the cookie which POST /refresh sets, and a client with a jar. */
async function signedIn(before = async () => {}) {
  const server = await serve(({ url, headers, body }, response) => {
    if (url === '/refresh')
      return response.writeHead(204, { 'set-cookie': 'id=new; HttpOnly' }).end();
    response.writeHead(url === '/down' ? 503 : headers.cookie === 'id=new' ? 200 : 401).end(body);
  });
  const jar = new CookieJar();
  await jar.setCookie('id=old', server.url);
  const base = client(server.url).addon(cookies(jar));
  const refresh = jest.fn(async () => (await before()) ?? (await base.url('/refresh').post()).ok);
  const auth = session({ refresh });
  return { ...server, base, auth, refresh, api: base.addon(auth) };
}

test('calls share one refresh, go again with the new cookie, and send no Authorization', async () => {
  const { api, refresh, requests } = await signedIn();
  expect(await Promise.all(times(20, (n) => api.post(`${n}`).text()))).toEqual(times(20, String));
  expect(refresh).toHaveBeenCalledTimes(1);
  expect(requests.filter(({ headers }) => headers.authorization)).toEqual([]);
});

test.each([
  ['gives false', async () => false, 'out'],
  ['throws', () => Promise.reject(new Error('Down')), 'Down'],
])('if refresh %s, all who waited hear of it', async (_, result, expected) => {
  const all = gate();
  const { api, refresh, requests } = await signedIn(() => all.promise.then(result));
  const calls = times(5, () =>
    api
      .get()
      .unauthorized(() => 'out')
      .text()
      .catch(({ message }) => message),
  );
  await until(() => requests.length === 5 && requests.every(({ closed }) => closed));
  setTimeout(all.open, 200);
  expect(await Promise.all(calls)).toEqual(times(5, () => expected));
  expect(refresh).toHaveBeenCalledTimes(1);
});

test('a call goes again only once', async () => {
  const { api, requests } = await signedIn(async () => true);
  expect([(await rejection(api.get())).status, requests.length]).toEqual([401, 2]);
});

test('a result that is no boolean is refused, since any response would count as true', async () => {
  const { api } = await signedIn(async () => new Response(null, { status: 401 }));
  expect(String(await rejection(api.get()))).toMatch(/TypeError.*true or false/);
});

test('a write is not replayed for the next user, but a later call is', async () => {
  const renewed = gate();
  const { api, auth, refresh, requests } = await signedIn(() => renewed.promise);
  const write = rejection(api.url('/orders').post('cargo'));
  await until(() => refresh.mock.calls.length);
  forgetTokens(auth);
  renewed.open();
  expect((await write).status).toBe(401);
  expect(await api.post('later').text()).toBe('later');
  expect(requests.filter(({ url }) => url === '/orders')).toHaveLength(1);
});

test('a retry after the sign-out goes without the cookie', async () => {
  const { api, auth, requests } = await signedIn();
  await rejection(
    api.addon(quickRetry({ limit: 1, onRetry: () => forgetTokens(auth) })).get('/down'),
  );
  expect(requests.map(({ headers }) => headers.cookie)).toEqual(['id=old', undefined]);
});

test('shouldRefresh names another refusal', async () => {
  const { base, refresh } = await signedIn();
  const shouldRefresh = ({ response }) => response.status === 503;
  await rejection(base.addon(session({ refresh, shouldRefresh })).get('/down'));
  expect(refresh).toHaveBeenCalledTimes(1);
});

fullTest('a refresh that calls its own client does not wait for itself', async () => {
  const { base } = await signedIn();
  const refresh = async () => (
    await null,
    api
      .get()
      .unauthorized(() => false)
      .discard()
  );
  const api = base.addon(session({ refresh }));
  expect((await rejection(api.get())).status).toBe(401);
});

test('a sign-out aborts the refresh, whose calls then get their 401', async () => {
  const { base } = await signedIn();
  const refresh = ({ signal }) =>
    new Promise((_, reject) => {
      signal.addEventListener('abort', () => reject(signal.reason));
      forgetTokens(auth);
    });
  const auth = session({ refresh });
  expect((await rejection(base.addon(auth).get())).status).toBe(401);
});

test("a request that waited in a queue, or a cached response, does not become the next user's", async () => {
  const [first, modes] = [gate(), []];
  const auth = session({ refresh: () => false });
  const api = client('http://app.test')
    .addon(auth, limit({ concurrency: 1 }), cache())
    .transport(async (_, { credentials }) => {
      modes.push(credentials);
      await first.promise;
      return new Response('ok', { headers: { 'cache-control': 'max-age=60' } });
    });
  const calls = [api.get('/me').text(), api.url('/orders').post('cargo').text()];
  await until(() => modes.length);
  forgetTokens(auth);
  first.open();
  await Promise.all(calls);
  await api.get('/me').text();
  expect(modes).toEqual([undefined, 'omit', undefined]);
});

test("an answer that comes after the sign-out does not put the old user's cookie back", async () => {
  const [server, jar, auth] = [await held(), new CookieJar(), session({ refresh: () => false })];
  const slow = client(server.url).addon(cookies(jar), auth).get().text();
  await server.arrived(1);
  forgetTokens(auth);
  await server.answer(0, reply('ok', 200, { 'set-cookie': 'id=ada' }));
  expect([await slow, await jar.getCookieString(server.url)]).toEqual(['ok', '']);
});
