import { fork } from 'node:child_process';
import { once } from 'node:events';
import { afterEach, beforeEach, describe, expect, test } from '@jest/globals';
import { hawser } from 'hawser';
import { limit } from 'hawser/addons';
import { nodeTransport } from 'hawser/node';
import { Redis } from 'ioredis';
import {
  RateLimiterMemory,
  RateLimiterRedis,
  RateLimiterUnion,
  RLWrapperTimeouts,
} from 'rate-limiter-flexible';
import { rejection, serve, until } from '../../support/server.js';
import { startRedis } from './redis.js';

let redis;
const cleanups = [];

beforeEach(async () => {
  redis = await startRedis();
});

afterEach(async () => {
  for (const cleanup of cleanups.splice(0)) cleanup();
  await redis?.stop();
});

test('four processes stay within one rate, counted at the server', async () => {
  const points = 10;
  const calls = 8;
  const arrivals = [];
  const server = await serve((_, response) => {
    arrivals.push(performance.now());
    response.end();
  });
  const workers = ['fetch', 'node', 'fetch', 'node'].map((transport) => {
    const job = JSON.stringify({ url: server.url, redisUrl: redis.url, transport, points, calls });
    const worker = fork(new URL('fleet-worker.mjs', import.meta.url), [job], { execArgv: [] });
    cleanups.push(() => worker.kill());
    return worker;
  });
  const exits = workers.map(async (worker) => (await once(worker, 'exit'))[0]);
  await Promise.all(workers.map((worker) => once(worker, 'message')));
  const start = performance.now();
  for (const worker of workers) worker.send('go');

  expect(await Promise.all(exits)).toEqual([0, 0, 0, 0]);
  expect(arrivals).toHaveLength(4 * calls);
  // Alone, each process would send all its calls at once. A slow machine only makes them later;
  // the 10 ms allow for Redis rounding its clock.
  arrivals.forEach((at, n) =>
    expect(at - start).toBeGreaterThan(Math.floor(n / points) * 1000 - 10),
  );
});

describe.each(['fetch', 'node'])('while Redis is down, over %s', (transport) => {
  async function outage({ enableOfflineQueue = false, ...options } = {}) {
    const server = await serve();
    const storeClient = new Redis(redis.url, { enableOfflineQueue }).on('error', () => {});
    cleanups.push(() => storeClient.disconnect());
    await until(() => storeClient.status === 'ready');
    const limiter = new RateLimiterRedis({ storeClient, points: 100, duration: 60, ...options });
    const base =
      transport === 'node' ? hawser(server.url).transport(nodeTransport()) : hawser(server.url);
    await base
      .addon(limit({ limiter, limiterTimeout: 20_000 }))
      .get()
      .text();
    await redis.stop();
    await until(() => storeClient.status !== 'ready');
    return {
      api: base.addon(limit({ limiter, limiterTimeout: 200 })),
      sent: () => server.requests.length - 1,
    };
  }
  const insurance = () => new RateLimiterMemory({ points: 2, duration: 60 });

  test.each([
    ['refuses commands', () => ({})],
    ['queues commands', () => ({ enableOfflineQueue: true })],
  ])('calls fail with LimiterError if the Redis client %s', async (_, options) => {
    const { api, sent } = await outage(options());
    const errors = await Promise.all([1, 2, 3].map(() => rejection(api.get())));
    for (const error of errors)
      expect([error.name, error.cause.message]).toEqual(['LimiterError', expect.any(String)]);
    expect(sent()).toBe(0);
  });

  test.each([
    { enableOfflineQueue: false },
    { enableOfflineQueue: true, rejectIfRedisNotReady: true },
  ])('an insuranceLimiter takes over, at its own rate, with %j', async (options) => {
    const { api, sent } = await outage({ ...options, insuranceLimiter: insurance() });
    await Promise.all([api.get().text(), api.get().text()]);
    expect((await rejection(api.timeout(100).get())).name).toBe('TimeoutError');
    expect(sent()).toBe(2);
  });
});

async function limited(options = {}, wrap = (limiter) => limiter) {
  const server = await serve();
  const storeClient = new Redis(redis.url).on('error', () => {});
  cleanups.push(() => storeClient.disconnect());
  await until(() => storeClient.status === 'ready');
  const limiter = new RateLimiterRedis({ storeClient, points: 100, duration: 60, ...options });
  return {
    api: hawser(server.url).addon(limit({ limiter: wrap(limiter), limiterTimeout: 200 })),
    limiter,
    server,
  };
}

test('a stall of the event loop is not held against Redis', async () => {
  const { api, server } = await limited();
  const calls = [1, 2, 3, 4, 5].map(() => api.get().text());
  await new Promise(setImmediate);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 600);
  await Promise.all(calls);
  expect(server.requests).toHaveLength(5);
});

test.each([
  ['alone', (limiter) => limiter],
  [
    'in a union',
    (limiter) =>
      new RateLimiterUnion(
        limiter,
        new RateLimiterMemory({ points: 1000, duration: 1, keyPrefix: 'burst' }),
      ),
  ],
])(
  'by RLWrapperTimeouts %s, the insurance stands in while Redis is paused, and then gives way',
  async (_, join) => {
    const insuranceLimiter = new RateLimiterMemory({ points: 1000, duration: 60 });
    const { api, server } = await limited({ insuranceLimiter }, (limiter) =>
      join(new RLWrapperTimeouts({ limiter, timeoutMs: 50 })),
    );
    const insured = async () => (await insuranceLimiter.get(server.url))?.consumedPoints;
    redis.signal('SIGSTOP');
    await Promise.all(Array.from({ length: 20 }, () => api.timeout(3000).get().text()));
    expect(await insured()).toBe(20);
    redis.signal('SIGCONT');
    await until(async () => {
      const before = await insured();
      await api.get().text();
      return (await insured()) === before;
    });
  },
);
