import { expect, jest, test } from '@jest/globals';
import { HTTPError } from 'hawser';
import { forceRetry, hooks, schema } from 'hawser/addons';
import { z } from 'zod';
import { client } from '../../support/client.js';
import { cut, failure, reset, scripted, stall } from '../script.js';

const withHook = (url, beforeError) => client(url).addon(hooks({ beforeError }));

test.each([
  ['HTTPError', 500, (api) => api.get()],
  ['NetworkError', reset, (api) => api.get()],
  ['NetworkError', cut, (api) => api.get().text()],
  ['TimeoutError', stall, (api) => api.timeout(20).get()],
  ['ParseError', { body: '<html>' }, (api) => api.get().json()],
  ['TooLargeError', { body: 'too long' }, (api) => api.maxBytes(2).get().text()],
  ['SchemaError', { json: 5 }, (api) => api.addon(schema()).get().json(z.string())],
  ['ForceRetryError', 200, (api) => api.addon(hooks({ afterResponse: () => forceRetry() })).get()],
])('sees a %s once, before the catchers', async (name, reply, send) => {
  const { url } = await scripted(reply);
  const log = [];
  const api = withHook(url, ({ error }) => void log.push(`hook ${error.name}`));
  await send(api.anyError((error) => log.push(`catcher ${error.name}`)));
  expect(log).toEqual([`hook ${name}`, `catcher ${name}`]);
});

test('has the data, and may change the error', async () => {
  const { url } = await scripted({ status: 422, json: { reason: 'name is taken' } });
  const api = withHook(url, ({ error }) => {
    error.message += `: ${error.data.reason}`;
  });
  expect((await failure(api.get())).message).toMatch(/422: name is taken$/);
});

test('the stray value of an arrow function does not replace the error', async () => {
  const { url } = await scripted(404);
  const log = [];
  const api = withHook(url, [({ error }) => log.push(error), ({ error }) => (error.message = 'x')]);
  expect(await failure(api.get())).toMatchObject({ name: 'HTTPError', message: 'x' });
});

test("may replace the error with the user's own, which no catcher sees", async () => {
  const { url } = await scripted(500);
  const own = new Error('mine');
  const call = withHook(url, async () => own).get();
  await expect(call.anyError(() => 'caught')).rejects.toBe(own);
});

test('may replace it with a Hawser error, for the next hook and the catchers', async () => {
  const { url } = await scripted(410);
  const statuses = [];
  const api = withHook(url, [
    ({ request }) => new HTTPError(request, new Response(null, { status: 404 })),
    ({ error }) => void statuses.push(error.status),
  ]);
  expect(await api.get().notFound(() => null)).toBeNull();
  expect(statuses).toEqual([404]);
});

test("sees no success, caller's abort or exception from user code", async () => {
  const { url } = await scripted(200);
  const beforeError = jest.fn();
  const api = withHook(url, beforeError);
  await api.get();
  await expect(api.signal(AbortSignal.abort('halt')).get()).rejects.toBe('halt');
  await expect(api.use(() => Promise.reject('mine')).get()).rejects.toBe('mine');
  expect(beforeError).not.toHaveBeenCalled();
});
