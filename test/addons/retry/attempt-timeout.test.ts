import { expect, test } from '@jest/globals';
import { client } from '../../support/client.js';
import { endless, failure, quickRetry, scripted, stall } from '../script.js';

// An attempt that must succeed within the limit gets many tries, in case the machine is busy.
const patient = { attemptTimeout: 250, limit: 40 };

test('an attempt that gets no answer is retried', async () => {
  const { url } = await scripted(stall, { body: 'ok' });
  expect(await client(url).addon(quickRetry(patient)).get().text()).toBe('ok');
});

test('a body that stalls under a buffering reader is closed and retried', async () => {
  const { reply, closed } = endless(200);
  const { url } = await scripted(reply, { body: 'ok' });
  expect(await client(url).addon(quickRetry(patient)).get().text()).toBe('ok');
  await closed();
});

test('the last timeout reaches .timedOut, and names its limit', async () => {
  const { url } = await scripted(stall);
  const api = client(url).addon(quickRetry({ attemptTimeout: 30 }));
  expect(await api.get().timedOut((error) => error)).toMatchObject({
    name: 'TimeoutError',
    limit: 'attemptTimeout',
    timeout: 30,
    attempts: 3,
  });
});

test.each([
  ['retryOnTimeout is false', 'GET', { retryOnTimeout: false }],
  ['the method is POST', 'POST', {}],
  ['the limit is 0', 'GET', { limit: 0 }],
])('the first timeout is final if %s', async (_, method, options) => {
  const { url } = await scripted(stall);
  const api = client(url).addon(quickRetry({ attemptTimeout: 30, ...options }));
  expect(await failure(api.send(method))).toMatchObject({ name: 'TimeoutError', attempts: 1 });
});

test("the call's own deadline is never retried", async () => {
  const { url } = await scripted(stall);
  const api = client(url).addon(quickRetry({ attemptTimeout: 15_000, shouldRetry: () => true }));
  expect(await failure(api.timeout(50).get())).toMatchObject({ limit: 'timeout', attempts: 1 });
});

test('a raw response can be read after the limit has passed', async () => {
  const { url } = await scripted((_, response) => {
    response.write('slow ');
    setTimeout(() => response.end('body'), 400);
  });
  const response = await client(url).addon(quickRetry(patient)).get();
  expect(await response.text()).toBe('slow body');
});

test("a raw response stays tied to the caller's signal", async () => {
  const { reply, closed } = endless(200);
  const { url } = await scripted(reply);
  const controller = new AbortController();
  const api = client(url).addon(quickRetry({ attemptTimeout: 15_000 }));
  const reading = (await api.signal(controller.signal).get()).text();
  controller.abort();
  await expect(reading).rejects.toBeDefined();
  await closed();
});
