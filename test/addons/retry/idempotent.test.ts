import { expect, test } from '@jest/globals';
import { forceRetry, hooks } from 'hawser/addons';
import { client } from '../../support/client.js';
import { cut, failure, quickRetry, reset, scripted, stall } from '../script.js';

const marked = (url, idempotent, options = {}) =>
  client(url).addon(quickRetry(options)).context({ idempotent });

test.each([{}, { methods: [] }, { idempotencyKey: true }])(
  'true retries a POST as it is under %j',
  async (options) => {
    const { url, seen } = await scripted(503, reset, cut, { body: 'done' });
    const api = marked(url, true, { limit: 3, ...options });
    expect(await api.post('q').text()).toBe('done');
    expect(
      seen.map(({ method, body, headers }) => [method, body, headers['idempotency-key']]),
    ).toEqual(Array(4).fill(['POST', 'q', undefined]));
  },
);

test.each([
  [400, {}],
  [503, { shouldRetry: () => false }],
  [503, { limit: 0 }],
])('true leaves the choice of failures to the options: %d, %j', async (status, options) => {
  const { url, seen } = await scripted(status, 200);
  expect(await failure(marked(url, true, options).post('q'))).toMatchObject({ status });
  expect(seen).toHaveLength(1);
});

test.each([
  ['put', {}],
  ['post', { methods: ['POST'] }],
  ['post', { idempotencyKey: true }],
  ['post', { shouldRetry: () => true }],
])('false sends a %s once under %o', async (verb, options) => {
  const { url, seen } = await scripted(503, 200);
  expect(await failure(marked(url, false, options)[verb]('q'))).toMatchObject({ status: 503 });
  expect(seen.map(({ headers }) => headers['idempotency-key'])).toEqual([undefined]);
});

test('false overrides forceRetry', async () => {
  const { url, seen } = await scripted(200);
  const api = marked(url, false).addon(hooks({ afterResponse: () => forceRetry() }));
  expect(await failure(api.get())).toMatchObject({ name: 'ForceRetryError' });
  expect(seen).toHaveLength(1);
});

test('false keeps attemptTimeout', async () => {
  const { url } = await scripted(stall);
  const error = await failure(marked(url, false, { attemptTimeout: 50 }).get());
  expect(error).toMatchObject({ limit: 'attemptTimeout', attempts: 1 });
});

test('undefined gives the choice back to the method', async () => {
  const { url } = await scripted(503, 200);
  expect((await marked(url, false).context({ idempotent: undefined }).get()).status).toBe(200);
});

test('any other value is refused before anything is sent', async () => {
  const { url, seen } = await scripted(200);
  expect((await failure(marked(url, 'false').get())).message).toMatch(/context\.idempotent/);
  expect(seen).toHaveLength(0);
});
