import { expect, test } from '@jest/globals';
import { bearer, breaker, dedupe, limit } from 'hawser/addons';
import { RateLimiterMemory, RateLimiterUnion } from 'rate-limiter-flexible';
import { client } from '../support/client.js';
import { rejection, reply, sequence, serve, stall, until } from '../support/server.js';

const needsToken = ({ headers, url }, response) =>
  url === '/token'
    ? response.end('fresh')
    : response
        .writeHead(headers.authorization === 'Bearer old' || !headers.authorization ? 401 : 200)
        .end(headers.authorization);

test('nobody joins a shared request on which a caller has timed out', async () => {
  const { url } = await serve(sequence(stall(), reply('new')));
  const api = client(url).addon(dedupe());
  const controller = new AbortController();
  const patient = rejection(api.signal(controller.signal).get());
  await rejection(api.timeout(300).get());
  expect(await api.get().text()).toBe('new');
  controller.abort();
  await patient;
});

test('middleware behind dedupe that reads the context keeps users apart', async () => {
  const { url } = await serve(({ headers }, response) => response.end(headers['x-user']));
  const addUser = (request, next) =>
    next({ ...request, headers: { 'x-user': request.context.user } });
  const api = client(url).addon(dedupe()).use(addUser, 'network');
  const calls = ['ada', 'bo'].map((user) => api.context({ user }).get().text());
  expect(await Promise.all(calls)).toEqual(['ada', 'bo']);
});

test('a deadline that was spent in the queue does not open the circuit', async () => {
  const { url } = await serve(({ url }, response) => {
    if (url === '/slow') setTimeout(() => response.end(), 700);
    else if (url === '/') response.end('closed');
  });
  const api = client(url).addon(
    limit({ concurrency: 1 }),
    breaker({ threshold: 1, minimumRequests: 1 }),
  );
  await Promise.all([api.get('/slow').text(), rejection(api.timeout(1000).get('/late').text())]);
  expect(await api.get().text()).toBe('closed');
});

test("a refresh's own call goes ahead of the queue", async () => {
  const { url, requests } = await serve(needsToken);
  const refresh = () => api.post({}, '/token').text();
  const api = client(url).addon(
    limit({ concurrency: 1 }),
    bearer({ token: () => 'old', user: () => 'ada', refresh }),
  );
  await Promise.all(Array.from({ length: 10 }, () => api.get().text()));
  expect(requests.findIndex((request) => request.url === '/token')).toBeLessThan(4);
});

test('tokenless users are told apart by symbols too', async () => {
  const { url, requests } = await serve(needsToken);
  const user = Symbol('user');
  const refresh = ({ request }) =>
    until(() => requests.length >= 2).then(() => request.context[user]);
  const api = client(url).addon(bearer({ token: () => undefined, refresh }));
  const calls = ['ada', 'bo'].map((name) =>
    api
      .context({ [user]: name })
      .get()
      .text(),
  );
  expect(await Promise.all(calls)).toEqual(['Bearer ada', 'Bearer bo']);
});

test('a token fetched for one origin does not go to another', async () => {
  const [first, second] = [await serve(needsToken), await serve(needsToken)];
  const auth = bearer({ token: () => '', refresh: ({ request }) => new URL(request.url).port });
  for (const { url } of [first, second]) await client(url).addon(auth).get().text();
  expect(second.requests[0].headers.authorization).toBeUndefined();
});

test('a refresh that gives no usable token can be tried again', async () => {
  const { url } = await serve(needsToken);
  const results = ['<html>\n', 'good'];
  const api = client(url).addon(bearer({ token: () => 'old', refresh: () => results.shift() }));
  expect((await rejection(api.get())).message).toMatch(/result of refresh/);
  expect(await api.get().text()).toBe('Bearer good');
});

test("a union's refusal is a wait, and not an outage", async () => {
  const { url } = await serve(reply('ok'));
  const member = (keyPrefix, points) => new RateLimiterMemory({ keyPrefix, points, duration: 0.2 });
  const api = client(url).addon(
    limit({ limiter: new RateLimiterUnion(member('a', 1), member('b', 9)) }),
  );
  expect(await Promise.all([api.get().text(), api.get().text()])).toEqual(['ok', 'ok']);
});
