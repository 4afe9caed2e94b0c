// What frameworks need of every entry. test/integration/hosts runs the frameworks themselves.
import { afterEach, expect, jest, test } from '@jest/globals';
import { hawser } from 'hawser';
import { dedupe, hooks, log, paginate, redirects } from 'hawser/addons';
import { fullTest } from '../support/build.js';
import { quickRetry } from '../addons/script.js';
import { all } from '../addons/streams/reading.js';
import { client } from '../support/client.js';
import { rejection, serve } from '../support/server.js';

afterEach(() => void jest.restoreAllMocks());

fullTest.each([
  Object.assign(new Error('Dynamic server usage'), { digest: 'DYNAMIC_SERVER_USAGE' }),
  { status: 303, location: '/login' },
])("a host's %j passes every addon and catcher unchanged", async (thrown) => {
  const seen = jest.fn();
  const transport = jest.fn(() => Promise.reject(thrown));
  const api = hawser('https://api.test')
    .transport(transport)
    .addon(
      quickRetry(),
      dedupe(),
      hooks({ beforeError: seen }),
      log({ logger: { info: seen, warn: seen, error: seen } }),
    )
    .anyError(seen);
  expect(await Promise.all([rejection(api.get()), rejection(api.get())])).toEqual([thrown, thrown]);
  // Each caller's own request must reach the host.
  expect([transport.mock.calls.length, seen.mock.calls.length]).toEqual([2, 0]);
});

test('a call reads neither the date nor a random number', async () => {
  const api = hawser('https://api.test')
    .transport(async () => new Response('1'))
    .timeout(1000)
    .addon(quickRetry());
  const spies = [jest.spyOn(Date, 'now'), jest.spyOn(Math, 'random')];
  expect(await api.get().json()).toBe(1);
  expect(spies.flatMap((spy) => spy.mock.calls)).toEqual([]);
});

fullTest('only a request that is sent again has a signal of its own', async () => {
  const signals = [];
  const api = hawser('https://api.test').transport(
    async (_, { signal }) => (signals.push(!!signal), new Response('', { status: 503 })),
  );
  await api
    .addon(quickRetry({ limit: 1 }))
    .get()
    .serverError((_, again) => rejection(again.without('retry').send()));
  expect(signals).toEqual([false, true, true]);
});

fullTest('paths stay paths for a transport that takes them, and never become a host', async () => {
  const answers = [
    Response.json([1], {
      headers: { link: '<https://app.test/api/items?page=2>; rel=next' },
    }),
    new Response(null, { status: 302, headers: { location: '/.//elsewhere.test/a' } }),
    Response.json([2]),
  ];
  const urls = [];
  const api = hawser('/api').transport(async (url) => (urls.push(url), answers.shift()));
  expect(await all(api.addon(redirects(), paginate()).url('/items').paginate())).toEqual([1, 2]);
  expect(urls).toEqual(['/api/items', '/api/items?page=2', '/.//elsewhere.test/a']);
});

fullTest("Node's incoming headers can be passed on", async () => {
  const { url, requests } = await serve();
  const incoming = {
    ':path': '/in',
    ':method': 'POST',
    'content-length': '9',
    accept: ['a/b', 'c/d'],
    cookie: ['a=1', 'b=2'],
  };
  await client(url).headers(incoming).get().text();
  expect(requests[0].headers).toMatchObject({ accept: 'a/b, c/d', cookie: 'a=1; b=2' });
});

fullTest.each(['Proxy-Authorization', 'Proxy-Connection'])(
  'a passed-on %s is dropped',
  async (name) => {
    const server = await serve();
    await client(server.url)
      .headers({ [name]: 'secret' })
      .get()
      .text();
    expect(Object.values(server.requests[0].headers)).not.toContain('secret');
  },
);

test.each([{ status: 402 }, Object.assign(new Error('Own'), { digest: 'a' })])(
  "a hook's %j is no host's error, and is logged",
  async (thrown) => {
    const error = jest.fn();
    const beforeRequest = () => Promise.reject(thrown);
    const api = hawser('https://api.test').addon(
      hooks({ beforeRequest }),
      log({ logger: { info() {}, warn() {}, error } }),
    );
    expect(await rejection(api.get())).toBe(thrown);
    expect(error).toHaveBeenCalledTimes(1);
  },
);

fullTest("a host's error that comes out of the body passes unchanged too", async () => {
  const thrown = Object.assign(new Error('Prerender'), { digest: 'HANGING_PROMISE_REJECTION' });
  const transport = jest.fn(
    async () => new Response(new ReadableStream({ pull: () => Promise.reject(thrown) })),
  );
  const api = hawser('https://api.test').transport(transport).addon(quickRetry());
  expect(
    await rejection(
      api
        .get()
        .anyError(() => null)
        .json(),
    ),
  ).toBe(thrown);
  expect(transport).toHaveBeenCalledTimes(1);
});
