import { expect, test } from '@jest/globals';
import { retry } from 'hawser/addons';
import { fullTest } from '../../support/build.js';
import { client } from '../../support/client.js';
import { failure, scripted } from '../script.js';

const atOnce = { status: 503, headers: { 'retry-after': '0' } };

test.each([
  [4, 5],
  [0, 1],
  [undefined, 3],
  [{ limit: undefined, methods: undefined }, 3],
])('retry(%j) makes %i attempts', async (options, attempts) => {
  const { url, seen } = await scripted(atOnce);
  await failure(client(url).addon(retry(options)).get());
  expect(seen).toHaveLength(attempts);
});

fullTest.each([
  [-1, /limit/],
  [1.5, /limit/],
  [NaN, /limit/],
  ['3', /retry/],
  [null, /retry/],
  [{ retries: 3 }, /"retries".*limit/],
  [{ methods: 'GET' }, /methods/],
  [{ statusCodes: ['500'] }, /statusCodes/],
  [{ delay: 100 }, /delay.*function/],
  [{ jitter: 'full' }, /jitter/],
  [{ backoffLimit: -1 }, /backoffLimit/],
  [{ attemptTimeout: 0 }, /attemptTimeout/],
  [{ shouldRetry: true }, /shouldRetry/],
  [{ idempotencyKey: 'abc' }, /idempotencyKey/],
])('retry(%j) is refused at once, by name', (options, message) => {
  expect(() => retry(options)).toThrow(message);
});

fullTest('a later change to the options has no effect', async () => {
  const { url, seen } = await scripted(atOnce);
  const options = { limit: 1, statusCodes: [503] };
  const api = client(url).addon(retry(options));
  options.limit = 5;
  options.statusCodes.pop();
  await failure(api.get());
  expect(seen).toHaveLength(2);
});
