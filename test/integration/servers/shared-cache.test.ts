import { fork } from 'node:child_process';
import { once } from 'node:events';
import { afterEach, expect, test } from '@jest/globals';
import { reply, serve } from '../../support/server.js';
import { startRedis } from './redis.js';

const cleanups = [];

afterEach(() => Promise.all(cleanups.splice(0).map((cleanup) => cleanup())));

async function startWorker(job) {
  const worker = fork(new URL('cache-worker.mjs', import.meta.url), [JSON.stringify(job)], {
    execArgv: [],
  });
  cleanups.push(() => worker.kill());
  const exit = once(worker, 'exit').then(([code]) => [{ exitedWith: code }]);
  const answer = async () => (await Promise.race([once(worker, 'message'), exit]))[0];
  expect(await answer()).toBe('ready');
  return (method, path) => {
    worker.send({ method, path });
    return answer();
  };
}

test('two processes share hits through Redis, and go on when it stops', async () => {
  const redis = await startRedis();
  cleanups.push(redis.stop);
  const body = '00ff80fe';
  const server = await serve(
    reply(Buffer.from(body, 'hex'), 200, { 'cache-control': 'max-age=600' }),
  );
  const [first, second] = await Promise.all(
    ['fetch', 'node'].map((transport) =>
      startWorker({ url: server.url, redisUrl: redis.url, transport }),
    ),
  );
  const [miss, hit] = ['miss', 'hit'].map((source) => ({ source, body, errors: 0 }));

  expect([await first('GET', '/a'), await second('GET', '/a')]).toEqual([miss, hit]);
  await first('PUT', '/a');
  expect([await second('GET', '/a'), await first('GET', '/a')]).toEqual([miss, hit]);
  expect(server.requests).toHaveLength(3);

  await redis.stop();
  for (const method of ['GET', 'PUT', 'GET']) {
    for (const answer of await Promise.all([first(method, '/a'), second(method, '/a')])) {
      expect(answer).toMatchObject({ source: 'miss', body });
      expect(answer.errors).toBeGreaterThan(0);
    }
  }
  expect(server.requests).toHaveLength(9);
});
