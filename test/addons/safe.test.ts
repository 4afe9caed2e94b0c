import { expect, test } from '@jest/globals';
import { safe, schema } from 'hawser/addons';
import { z } from 'zod';
import { client } from '../support/client.js';
import { reset, scripted, stall } from './script.js';

test("gives a reader's value, a response or a catcher's value as data", async () => {
  const { url } = await scripted({ json: { id: 1 } }, 201, 404);
  const api = client(url).notFound(() => null);
  expect(await safe(api.get().json())).toEqual({ ok: true, data: { id: 1 } });
  expect((await safe(api.get())).data.status).toBe(201);
  expect(await safe(api.get().json())).toEqual({ ok: true, data: null });
});

test.each([
  ['HTTPError', 500, (api) => api.get()],
  ['NetworkError', reset, (api) => api.get().text()],
  ['TimeoutError', stall, (api) => api.timeout(20).get()],
  ['ParseError', { body: '<html>' }, (api) => api.get().json()],
  ['TooLargeError', { body: 'too long' }, (api) => api.maxBytes(2).get().text()],
  ['SchemaError', { json: 5 }, (api) => api.addon(schema()).get().json(z.string())],
])('gives a %s as a value', async (name, reply, send) => {
  const { url } = await scripted(reply);
  const result = await safe(send(client(url)));
  expect(result).toEqual({ ok: false, error: expect.objectContaining({ name }) });
});

test("rethrows a caller's abort, even one named TimeoutError", async () => {
  const { url } = await scripted(stall);
  const signal = AbortSignal.timeout(10);
  const thrown = await safe(client(url).signal(signal).get()).catch((error) => error);
  expect(thrown).toBe(signal.reason);
});

test.each([new TypeError('mine'), { name: 'HTTPError' }, 'text', null, undefined])(
  'rethrows %p',
  async (thrown) => {
    await expect(safe(Promise.reject(thrown))).rejects.toBe(thrown);
  },
);
