import { expect, test } from '@jest/globals';
import { client } from '../../support/client.js';
import { quickRetry, reset, scripted } from '../script.js';

const keyed = (url) => client(url).addon(quickRetry({ idempotencyKey: true }));
const keysOf = (seen) => seen.map(({ headers }) => headers['idempotency-key']);

test.each(['post', 'patch'])('a %s is retried with one key and the same body', async (verb) => {
  const { url, seen } = await scripted(503, reset, 201);
  expect((await keyed(url)[verb]({ amount: 5 })).status).toBe(201);
  const [key] = keysOf(seen);
  expect(key).toMatch(/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/);
  expect(keysOf(seen)).toEqual([key, key, key]);
  expect(seen.map(({ body }) => body)).toEqual(Array(3).fill('{"amount":5}'));
});

test('each call has a key of its own', async () => {
  const { url, seen } = await scripted(201);
  const api = keyed(url);
  await Promise.all([api.post({}), api.post({}), api.post({})]);
  expect(new Set(keysOf(seen)).size).toBe(3);
});

test("the user's own key is kept", async () => {
  const { url, seen } = await scripted(503, 201);
  await keyed(url).headers({ 'Idempotency-Key': 'order-1' }).post({});
  expect(keysOf(seen)).toEqual(['order-1', 'order-1']);
});

test('no key goes with a GET, or without the option', async () => {
  const { url, seen } = await scripted(200);
  await keyed(url).get();
  await client(url).addon(quickRetry()).post({});
  expect(keysOf(seen)).toEqual([undefined, undefined]);
});
