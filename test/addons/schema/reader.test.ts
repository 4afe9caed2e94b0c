import { expect, test } from '@jest/globals';
import { schema } from 'hawser/addons';
import { z } from 'zod';
import { fullTest } from '../../support/build.js';
import { client } from '../../support/client.js';
import { failure, scripted } from '../script.js';

const standard = (validate) => ({ '~standard': { version: 1, vendor: 'test', validate } });

async function answering(reply) {
  const { url, seen } = await scripted(reply);
  return { api: client(url).addon(schema()), seen };
}

test('.json() works without a schema, and asks for JSON with or without', async () => {
  const { api, seen } = await answering({ json: 5 });
  expect([await api.get().json(), await api.get().json(z.number())]).toEqual([5, 5]);
  expect(seen.map(({ headers }) => headers.accept)).toEqual(Array(2).fill('application/json'));
});

test('only issues marks a failure', async () => {
  const { api } = await answering({ json: 5 });
  const giving = (result) => api.get().json(standard(() => result));
  expect(await giving({ value: 6, issues: undefined })).toBe(6);
  expect(await giving({ value: undefined })).toBeUndefined();
  const error = await failure(giving({ value: 6, issues: [{ message: 'No' }] }));
  expect(error.name).toBe('SchemaError');
});

test('an empty body passes an optional schema', async () => {
  const { api } = await answering(204);
  expect(await api.get().json(z.string().optional())).toBeUndefined();
});

test('a body that is no JSON is a ParseError', async () => {
  const { api } = await answering({ body: '<html>' });
  expect((await failure(api.get().json(z.unknown()))).name).toBe('ParseError');
});

test("the schema gets what the client's codec parsed", async () => {
  const { api } = await answering({ body: '9007199254740993' });
  const big = api.codec({ parse: BigInt, stringify: String });
  expect(await big.get().json(z.bigint())).toBe(9007199254740993n);
});

test('the message stays short when a long list fails', async () => {
  const { api } = await answering({ json: Array(1000).fill('x') });
  const error = await failure(api.get().json(z.array(z.number())));
  expect(error.issues).toHaveLength(1000);
  expect(error.message.length).toBeLessThan(200);
});

test('an exception from a schema passes the catchers untouched', async () => {
  const { api } = await answering({ json: 5 });
  const thrown = new Error('mine');
  const call = api.get().anyError(() => 'caught');
  await expect(call.json(standard(() => Promise.reject(thrown)))).rejects.toBe(thrown);
});

test('an abort ends a validation that hangs', async () => {
  const { api } = await answering({ json: 5 });
  const controller = new AbortController();
  const hanging = standard(() => new Promise(() => setTimeout(() => controller.abort('halt'))));
  await expect(api.signal(controller.signal).get().json(hanging)).rejects.toBe('halt');
});

fullTest.each([[null], [{ parse: Number }], [Number]])(
  '%p is refused as no schema',
  async (value) => {
    const { api } = await answering({ json: 5 });
    await expect(async () => api.get().json(value)).rejects.toThrow('Standard Schema');
  },
);
