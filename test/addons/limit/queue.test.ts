import { expect, test } from '@jest/globals';
import { isQueueFullError, limit } from 'hawser/addons';
import { fullTest } from '../../support/build.js';
import { client } from '../../support/client.js';
import { rejection, reply, sequence, serve, status } from '../../support/server.js';
import { held, times } from '../held.js';
import { quickRetry } from '../script.js';

test('a queued call obeys its timeout and its signal, gives up its place, and is never sent', async () => {
  const server = await held();
  const api = client(server.url).addon(limit({ concurrency: 1, maxQueue: 2 }));
  const controller = new AbortController();
  const first = api.get('/first').text();
  const aborted = rejection(api.signal(controller.signal).get('/aborted'));
  expect((await rejection(api.timeout(20).get('/late'))).name).toBe('TimeoutError');
  controller.abort('gone');
  expect(await aborted).toBe('gone');
  const rest = times(2, (n) => api.get(`/${n}`).text());
  await Promise.all([first, ...rest, ...times(3, (n) => server.answer(n))]);
  expect(server.paths()).toEqual(['/first', '/0', '/1']);
});

test.each([0, 2])(
  'a full queue of %i refuses at once, by name, and is not retried',
  async (maxQueue) => {
    const server = await held();
    const api = client(server.url).addon(limit({ concurrency: 1, maxQueue }), quickRetry());
    const calls = times(maxQueue + 1, () => api.get().text());
    const error = await api.get().catcher('QueueFullError', (error) => error);
    expect(isQueueFullError(error)).toBe(true);
    expect(error).toMatchObject({ limit: maxQueue, attempts: 1 });
    await Promise.all([...calls, ...calls.map((_, n) => server.answer(n))]);
    expect(server.requests).toHaveLength(maxQueue + 1);
  },
);

/** Makes calls all at once, and gives how long after the start each reached the server. */
async function arrivals(count, options, handler = reply()) {
  const seen = [];
  const server = await serve((request, response) => {
    seen.push(performance.now() - start);
    handler(request, response);
  });
  const api = client(server.url).addon(limit(options));
  const start = performance.now();
  await Promise.allSettled(times(count, () => api.get().text()));
  expect(seen).toHaveLength(count);
  return seen;
}

test('the rate holds', async () => {
  const seen = await arrivals(6, { rate: { limit: 2, per: 80 } });
  seen.forEach((at, n) => expect(at).toBeGreaterThanOrEqual(Math.floor(n / 2) * 80));
});

test('the rate lets its whole share go at once, for each origin', async () => {
  const api = client().addon(limit({ rate: { limit: 3, per: 60_000 } }));
  for (const server of [await serve(), await serve()]) {
    await Promise.all(times(3, () => api.get(server.url).text()));
    expect((await rejection(api.timeout(20).get(server.url))).name).toBe('TimeoutError');
    expect(server.requests).toHaveLength(3);
  }
});

test('a 429 that names a wait pauses the whole queue', async () => {
  const seen = await arrivals(
    3,
    { concurrency: 1 },
    sequence(status(429, { 'retry-after-ms': '100' }), reply()),
  );
  expect(seen[1] - seen[0]).toBeGreaterThanOrEqual(100);
});

test('the pause holds later calls too, on its origin alone', async () => {
  const server = await serve(status(429, { 'retry-after': '60' }));
  const api = client(server.url).addon(limit());
  await rejection(api.get());
  expect((await rejection(api.timeout(50).get())).name).toBe('TimeoutError');
  expect(server.requests).toHaveLength(1);
  expect(
    await api
      .base((await serve(reply('ok'))).url)
      .get()
      .text(),
  ).toBe('ok');
});

test.each([
  ['a 429 that names no wait', status(429), {}],
  ['a wait past maxPause', status(429, { 'retry-after': '3600' }), { maxPause: 10 }],
])('the queue goes on after %s', async (_, handler, options) => {
  await arrivals(2, { concurrency: 1, ...options }, handler);
});

fullTest.each([
  { concurrency: 0 },
  { concurrency: 1.5 },
  { rate: { limit: 1 } },
  { maxQueue: -1 },
  { limiter: {} },
])('%j is refused at once', (options) => {
  expect(() => limit(options)).toThrow(/limit/);
});
