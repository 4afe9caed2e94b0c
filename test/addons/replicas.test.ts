import { expect, jest, test } from '@jest/globals';
import {
  basic,
  bearer,
  breaker,
  cache,
  dedupe,
  hedge,
  idleTimeout,
  log,
  paginate,
  replicas,
  retryBudget,
  sign,
} from 'hawser/addons';
import { fullTest } from '../support/build.js';
import { client } from '../support/client.js';
import {
  cut,
  json,
  rejection,
  reply,
  reset,
  sequence,
  serve,
  stall,
  status,
  until,
} from '../support/server.js';
import { storing } from './bearer/token-server.js';
import { gate, times } from './held.js';
import { quickRetry } from './script.js';
import { all } from './streams/reading.js';

const DOWN = Symbol('refuses connections');

/** A server for each handler, and a client on the first. */
async function cluster(handlers, options?) {
  const servers = await Promise.all(
    handlers.map((handler) => serve(handler === DOWN ? undefined : handler)),
  );
  await Promise.all(servers.map((server, index) => handlers[index] === DOWN && server.close()));
  const bases = servers.map(({ url }, index) => `${url}/v${index}`);
  const counts = () => servers.map(({ requests }) => requests.length);
  return { servers, counts, api: client(bases[0]).addon(replicas(bases, options)) };
}

test.each([
  ['a refusal', DOWN],
  ['a reset', reset()],
  ['a 503', status(503)],
  ['a cut body', cut()],
])('after %s a GET moves on, with its path, query and credentials', async (_, fault) => {
  const { api, servers } = await cluster([fault, json('b')]);
  expect(await api.addon(basic('ada', 'pw')).get('/ships?at=sea').json()).toBe('b');
  expect(servers[1].requests).toMatchObject([
    { url: '/v1/ships?at=sea', headers: { authorization: `Basic ${btoa('ada:pw')}` } },
  ]);
});

test('each is tried once, also when all are down, and the last answer stands', async () => {
  const { api, counts } = await cluster([reset(), status(503), status(502)]);
  for (const round of [1, 2]) {
    expect((await rejection(api.get())).status).toBe(502);
    expect(counts()).toEqual([round, round, round]);
  }
});

test('a 404 is an answer', async () => {
  const { api, counts } = await cluster([status(404), json('b')]);
  expect([(await rejection(api.get())).status, counts()]).toEqual([404, [1, 0]]);
});

test.each(['POST', 'PUT', 'DELETE'])(
  'a %s moves only if it was never sent, or is marked as safe',
  async (method) => {
    const write = ({ api }, context = {}) => api.context(context).body('cargo').send(method).text();
    expect(await write(await cluster([DOWN, reply('b')]))).toBe('b');
    for (const fault of [reset(), status(503)]) {
      const sent = await cluster([fault, reply('b')]);
      await rejection(write(sent));
      expect(sent.counts()).toEqual([1, 0]);
      expect(await write(await cluster([fault, reply('b')]), { idempotent: true })).toBe('b');
    }
  },
);

fullTest('a write that was redirected to a dead server has been sent', async () => {
  const dead = await serve();
  await dead.close();
  const { api, counts } = await cluster([status(303, { location: dead.url }), reply('b')]);
  expect((await rejection(api.post('cargo'))).name).toBe('NetworkError');
  expect(counts()).toEqual([1, 0]);
});

test('a replica that failed is left alone, and then probed by one request', async () => {
  const back = gate();
  const probed = (...all) => back.promise.then(() => reply('a')(...all));
  const { api, counts } = await cluster([sequence(status(503), probed), reply('b')], {
    cooldown: 60_000,
  });
  expect([await api.get().text(), await api.get().text(), counts()]).toEqual(['b', 'b', [1, 2]]);

  const now = performance.now.bind(performance);
  const clock = jest.spyOn(performance, 'now').mockImplementation(() => now() + 61_000);
  const [probe, ...others] = times(4, () => api.get().text());
  expect(await Promise.all(others)).toEqual(['b', 'b', 'b']);
  back.open();
  expect([await probe, await api.get().text()]).toEqual(['a', 'a']);
  clock.mockRestore();
});

test('rotating spreads requests evenly over those that are healthy', async () => {
  const { api, counts } = await cluster([reply(), status(503), reply()], { strategy: 'rotate' });
  for (let call = 0; call < 10; call++) await api.get().text();
  expect(counts()).toEqual([5, 1, 5]);
});

test('the cache and dedupe see one URL', async () => {
  const fresh = json('fresh', 200, { 'cache-control': 'max-age=60' });
  const { api, counts } = await cluster([fresh, fresh], { strategy: 'rotate' });
  const sharing = api.addon(cache(), dedupe());
  for (let round = 0; round < 2; round++) await Promise.all(times(3, () => sharing.get().json()));
  expect(counts()).toEqual([1, 0]);
});

test('a signature, the breaker and logs see the real URL', async () => {
  const { api, servers } = await cluster([status(503), reply()], { cooldown: 0 });
  const [opened, records] = [[], []];
  const note = ({ event, origin }) => records.push([event, origin]);
  const watched = api.addon(
    sign(({ url }) => ({ 'x-signed': url })),
    breaker({ threshold: 1, minimumRequests: 1, onChange: ({ origin }) => opened.push(origin) }),
    log({ logger: { info: note, warn: note, error: note } }),
  );
  await watched.get('/a').text();
  // The open circuit holds it back, so even a POST moves on.
  await watched.post('cargo').text();
  const [a, b] = servers.map(({ url }) => url);
  expect([opened, records.slice(0, 2)]).toEqual([
    [a],
    [
      ['retry', a],
      ['call', b],
    ],
  ]);
  expect(servers[1].requests.map(({ headers }) => headers['x-signed'])).toEqual([
    `${b}/v1/a`,
    `${b}/v1`,
  ]);
});

test("another replica's 401 starts a refresh, and its links are followed", async () => {
  const pages = sequence(status(401), json([1], 200, { link: '<?page=2>; rel=next' }), json([2]));
  const { api, servers } = await cluster([DOWN, pages]);
  const signedIn = api.addon(bearer(storing(() => 'new')), paginate());
  expect(await all(signedIn.paginate())).toEqual([1, 2]);
  expect(servers[1].requests.map(({ headers }) => headers.authorization.slice(7))).toEqual([
    'old',
    'new',
    'new',
  ]);
});

test.each([
  ['hedge', () => hedge({ delay: 20 })],
  ['idleTimeout', () => idleTimeout(300)],
  ['attemptTimeout', () => quickRetry({ attemptTimeout: 300 })],
])('under %s, the request after a silent replica goes to another', async (_, addon) => {
  const { api, servers } = await cluster([stall(), reply('b')]);
  expect(await api.addon(addon()).get().text()).toBe('b');
  await until(() => servers[0].requests.every(({ closed }) => closed));
});

test('a URL under no base is left alone', async () => {
  const { api, servers, counts } = await cluster([status(503), reply('b')]);
  expect((await rejection(api.base(`${servers[0].url}/v00`).get())).status).toBe(503);
  expect(counts()).toEqual([1, 0]);
});

test.each([
  [[]],
  ['https://a.test'],
  [['a.test']],
  [['https://u:secret@a.test']],
  [['https://a.test?key=secret']],
])('the bases %j are refused', (bases) =>
  expect(() => replicas(bases)).toThrow(/^(?!.*secret).* of replicas must be/),
);

test('a URL that fails on every replica leaves the load spread over all', async () => {
  const handler = (request, response) =>
    status(request.url.endsWith('/bad') ? 500 : 200)(request, response);
  const { api, counts } = await cluster([handler, handler, handler], { strategy: 'rotate' });
  await rejection(api.get('/bad'));
  for (let call = 0; call < 30; call++) await api.get().text();
  expect(counts()).toEqual([11, 11, 11]);
});

test('replicas that cannot be reached are left alone, though they are most', async () => {
  const { api, counts } = await cluster([reset(), reset(), reply('ok')], { strategy: 'rotate' });
  for (let call = 0; call < 6; call++) await api.get().text();
  expect(counts()).toEqual([1, 1, 6]);
});

test('a move takes from the retry budget', async () => {
  const { api, counts } = await cluster(times(3, () => status(503)));
  const budgeted = api.addon(quickRetry({ budget: retryBudget() }));
  await Promise.all(times(50, () => rejection(budgeted.get())));
  expect(counts().reduce((sum, count) => sum + count)).toBe(60);
});

fullTest('a move is free if nothing was sent', async () => {
  const { api } = await cluster([DOWN, reply('ok')]);
  const budget = retryBudget({ minimum: 0, ratio: 0 });
  expect(await api.addon(quickRetry({ budget })).get().text()).toBe('ok');
});
