import { expect, jest, test } from '@jest/globals';
import { isLimiterError, limit } from 'hawser/addons';
import { RateLimiterMemory, RateLimiterUnion } from 'rate-limiter-flexible';
import { client } from '../../support/client.js';
import { rejection, reply, serve } from '../../support/server.js';
import { gate, times } from '../held.js';
import { quickRetry } from '../script.js';

test('two addons share the quota of one limiter, which is kept by origin', async () => {
  const server = await serve();
  const limiter = new RateLimiterMemory({ points: 2, duration: 60 });
  const [one, two] = times(2, () => client(server.url).addon(limit({ limiter })));
  await Promise.all([one.get().text(), two.get().text()]);
  expect((await rejection(one.timeout(30).get())).name).toBe('TimeoutError');
  expect(server.requests).toHaveLength(2);
  expect(
    await one
      .base((await serve(reply('ok'))).url)
      .get()
      .text(),
  ).toBe('ok');
});

test('a refusal is waited out, and the order is kept', async () => {
  const server = await serve();
  const consume = jest.fn(async () => {}).mockRejectedValueOnce({ msBeforeNext: 50 });
  const api = client(server.url).addon(limit({ limiter: { consume }, concurrency: 1 }));
  const start = performance.now();
  await Promise.all(times(3, (n) => api.get(`/${n}`).text()));
  expect(performance.now() - start).toBeGreaterThanOrEqual(50);
  expect(server.requests.map(({ url }) => url)).toEqual(['/0', '/1', '/2']);
  expect(consume).toHaveBeenCalledTimes(4);
});

test.each([
  ['rejects', () => Promise.reject(new Error('Down')), /Down/],
  ['throws', () => JSON.parse('{'), /JSON/],
  ['does not answer', () => gate().promise, /No answer/],
])('a limiter that %s fails the waiting calls, but no later one', async (_, broken, message) => {
  const server = await serve();
  const consume = jest.fn(async () => {}).mockImplementationOnce(broken);
  const api = client(server.url).addon(
    limit({ limiter: { consume }, limiterTimeout: 20 }),
    quickRetry(),
  );
  for (const error of await Promise.all(times(3, () => rejection(api.get())))) {
    expect(isLimiterError(error)).toBe(true);
    expect(error.cause.message).toMatch(message);
  }
  await api.get().text();
  expect(server.requests).toHaveLength(1);
});

test('a call that is aborted while the limiter is asked is never sent, and takes no slot', async () => {
  const server = await serve();
  const answer = gate();
  const api = client(server.url).addon(
    limit({ limiter: { consume: () => answer.promise }, concurrency: 1, limiterTimeout: 60_000 }),
  );
  await rejection(api.timeout(10).get('/late'));
  answer.open();
  await api.get('/next').text();
  expect(server.requests.map(({ url }) => url)).toEqual(['/next']);
});

test.each([
  ['alone', (limiter) => limiter],
  [
    'in a union',
    (limiter) =>
      new RateLimiterUnion(
        limiter,
        new RateLimiterMemory({ points: 9, duration: 1, keyPrefix: 'b' }),
      ),
  ],
])(
  'a limiter that spaces requests by answering late is not taken for dead, %s',
  async (_, wrap) => {
    const server = await serve();
    const limiter = wrap(new RateLimiterMemory({ points: 8, duration: 1, execEvenly: true }));
    const api = client(server.url).addon(limit({ limiter, limiterTimeout: 20 }));
    await Promise.all(times(2, () => api.get().text()));
    expect(server.requests).toHaveLength(2);
  },
);
