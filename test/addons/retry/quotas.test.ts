import { expect, test } from '@jest/globals';
import { forceRetry, hooks, retry } from 'hawser/addons';
import { fullTest } from '../../support/build.js';
import { client } from '../../support/client.js';
import { stallBody, until } from '../../support/server.js';
import { failure, quickRetry, reset, scripted, stall } from '../script.js';
import { plannedWait } from './planned-wait.js';

const BACKOFF = 123;
const options = { delay: () => BACKOFF, jitter: false, maxRetryAfter: 400_000 };

test.each([
  [503, { 'X-RateLimit-Remaining': '4999', 'X-RateLimit-Reset': '3000' }, BACKOFF],
  [503, { 'X-RateLimit-Reset': '3000' }, BACKOFF],
  [429, { 'X-RateLimit-Remaining-Tokens': '-1', 'X-RateLimit-Reset-Tokens': '0' }, BACKOFF],
  [429, { 'X-RateLimit-Remaining': '-1', 'X-RateLimit-Reset': '3' }, 3000],
  [429, { date: 'Sun, 09 Sep 2001 01:46:40 GMT', 'X-RateLimit-Reset': '1000000030' }, 30_000],
  [
    503,
    { date: 'Fri, 01 Jan 2100 00:00:00 GMT', 'Retry-After': 'Fri, 01 Jan 2100 00:00:07 GMT' },
    7000,
  ],
  [429, { 'RateLimit-Remaining': '5', 'RateLimit-Reset': '30' }, BACKOFF],
  [503, { 'X-RateLimit-Remaining': '0', 'X-RateLimit-Reset': '30' }, 30_000],
  [429, { RateLimit: '"default";r=0;t=30' }, 30_000],
  [429, { RateLimit: '"day, t=1";r=9;t=300, "min";r=0;t=7;pk=:YQ==:, burst;t=2;r=0' }, 7000],
  [503, { RateLimit: '"default";r=50;t=30' }, BACKOFF],
  [429, { RateLimit: 'limit=100, remaining=0, reset=5' }, 5000],
  [429, { RateLimit: '"default";r=0;t=30', 'Retry-After': '2' }, 2000],
  [429, { 'X-Rate-Limit-Reset': '4' }, 4000],
  [503, { 'X-RateLimit-Retry-After': '4' }, 4000],
  [429, { 'X-RateLimit-Reset': '1m1.5s' }, 61_500],
  [429, { 'X-RateLimit-Reset': '2001-01-01T00:00:00Z' }, 0],
  [429, { 'X-RateLimit-Reset': '6m0' }, BACKOFF],
  [429, { 'x-ratelimit-reset-requests': '20ms', 'x-ratelimit-reset-tokens': '6m0s' }, 360_000],
  [
    429,
    {
      'x-ratelimit-remaining-requests': '0',
      'x-ratelimit-reset-requests': '20ms',
      'x-ratelimit-remaining-tokens': '149984',
      'x-ratelimit-reset-tokens': '6m0s',
    },
    20,
  ],
  [403, { 'Retry-After': '60' }, 60_000],
  [403, { 'X-RateLimit-Remaining': '0', 'X-RateLimit-Reset': '9' }, 9000],
  [403, { 'X-RateLimit-Remaining': '59', 'X-RateLimit-Reset': '9' }, undefined],
  [403, {}, undefined],
  [404, { 'Retry-After': '1' }, undefined],
])('a %i with %j waits %s ms', async (status, headers, wait) => {
  expect(await plannedWait({ status, headers }, options)).toBe(wait);
});

test("a forced retry obeys the server's wait", async () => {
  const { url } = await scripted({ status: 202, headers: { 'retry-after-ms': '7' } }, 200);
  const delays = [];
  const afterResponse = ({ response }) => (response.status === 202 ? forceRetry() : undefined);
  await client(url)
    .addon(retry({ onRetry: ({ delay }) => delays.push(delay) }), hooks({ afterResponse }))
    .get();
  expect(delays).toEqual([7]);
});

test.each([
  ['a timeout', [stall, 409, 409, 201], 201],
  ['a lost connection', [reset, 409, 201], 201],
  ['a 504', [504, 409, 201], 201],
  ['a 503', [503, 409, 201], 409],
  ['nothing', [409, 201], 409],
])('under idempotencyKey, a 409 after %s', async (_, steps, expected) => {
  const { url } = await scripted(...steps);
  const addon = quickRetry({ limit: 3, idempotencyKey: true, attemptTimeout: 400 });
  const { status } = await client(url)
    .addon(addon)
    .post({})
    .anyError((error) => error);
  expect(status).toBe(expected);
});

test('without a key, a 409 after a timeout is final', async () => {
  const { url } = await scripted(stall, 409, 200);
  const api = client(url).addon(quickRetry({ attemptTimeout: 400 }));
  expect((await failure(api.put({}))).status).toBe(409);
});

fullTest('attemptTimeout cuts an error body that stalls', async () => {
  let late;
  const { url } = await scripted((request, response) => {
    stallBody('so far', 400)((late = request), response);
    setTimeout(() => response.end(' and later'), 1500).unref();
  });
  const error = await failure(
    client(url)
      .addon(retry({ attemptTimeout: 400 }))
      .get()
      .json(),
  );
  expect([error.status, error.data]).toEqual([400, 'so far']);
  await until(() => late.aborted);
});
