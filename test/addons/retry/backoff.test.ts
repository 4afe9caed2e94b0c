import { afterEach, expect, jest, test } from '@jest/globals';
import { retry } from 'hawser/addons';
import { fullTest } from '../../support/build.js';
import { client } from '../../support/client.js';
import { failure, scripted } from '../script.js';
import { plannedWait } from './planned-wait.js';

afterEach(() => jest.restoreAllMocks());

/** The backoffs of a call that always fails, taken from a jitter function that skips each wait. */
async function backoffs(options) {
  const { url } = await scripted(500);
  const given = [];
  const jitter = (delay) => {
    given.push(delay);
    return 0;
  };
  const api = client(url).addon(retry({ ...options, jitter }));
  await failure(api.get());
  return given;
}

test('starts at 300 ms and doubles up to 30 s', async () => {
  const expected = [300, 600, 1200, 2400, 4800, 9600, 19_200, 30_000, 30_000];
  expect(await backoffs({ limit: 9 })).toEqual(expected);
});

test('delay gets the number of the retry, and backoffLimit caps it', async () => {
  const options = { limit: 4, delay: (count) => count * 100, backoffLimit: 250 };
  expect(await backoffs(options)).toEqual([100, 200, 250, 250]);
});

test.each([
  [0, 0],
  [0.25, 75],
  [0.75, 225],
])('full jitter is the default: a draw of %d waits %i ms', async (draw, wait) => {
  jest.spyOn(Math, 'random').mockReturnValue(draw);
  expect(await plannedWait(500)).toBe(wait);
});

test('jitter: false waits for the whole backoff', async () => {
  expect(await plannedWait(500, { jitter: false })).toBe(300);
});

test('a jitter function gives the wait', async () => {
  expect(await plannedWait(500, { jitter: (delay) => delay + 7 })).toBe(307);
});

test('the next attempt comes only after the wait', async () => {
  const { url, seen } = await scripted(500, 200);
  let sentMidway;
  const onRetry = () => void setTimeout(() => (sentMidway = seen.length), 30);
  const api = client(url).addon(retry({ delay: () => 100, jitter: false, onRetry }));
  await api.get();
  expect([sentMidway, seen.length]).toEqual([1, 2]);
});

fullTest.each([NaN, -1, undefined, '5'])('a delay that gives %p is refused', async (delay) => {
  const { url, seen } = await scripted(500);
  const api = client(url).addon(retry({ delay: () => delay }));
  expect((await failure(api.get())).message).toMatch(/delay/);
  expect(seen).toHaveLength(1);
});

test("a backoff past the call's deadline ends the retries at once", async () => {
  const { url } = await scripted(500);
  const api = client(url).addon(retry({ delay: () => 30_000, jitter: false }));
  expect(await failure(api.timeout(15_000).get())).toMatchObject({ status: 500, attempts: 1 });
});
