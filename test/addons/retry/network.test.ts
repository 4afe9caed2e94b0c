import { expect, test } from '@jest/globals';
import { client } from '../../support/client.js';
import { cut, endless, failure, quickRetry, reset, scripted } from '../script.js';

test('a reset connection is retried', async () => {
  const { url } = await scripted(reset, reset, { body: 'ok' });
  expect(await client(url).addon(quickRetry()).get().text()).toBe('ok');
});

test.each(['json', 'text', 'bytes', 'arrayBuffer', 'blob'])(
  'a body that is cut off under .%s() is retried',
  async (reader) => {
    const { url, seen } = await scripted(cut, { json: [1, 2] });
    const value = await client(url).addon(quickRetry()).get()[reader]();
    const text = reader === 'json' ? JSON.stringify(value) : await new Response(value).text();
    expect(text).toBe('[1,2]');
    expect(seen).toHaveLength(2);
  },
);

test('cut bodies and statuses share one limit', async () => {
  const { url, seen } = await scripted(cut, 503, cut, 200);
  const error = await failure(client(url).addon(quickRetry()).get().json());
  expect(error).toMatchObject({ name: 'NetworkError', attempts: 3 });
  expect(seen).toHaveLength(3);
});

test('the cut body of a POST is not retried', async () => {
  const { url, seen } = await scripted(cut, 200);
  const error = await failure(client(url).addon(quickRetry()).post({}).json());
  expect(error.name).toBe('NetworkError');
  expect(seen).toHaveLength(1);
});

test('a raw response is handed over before its body ends', async () => {
  const { url } = await scripted(endless(200).reply);
  const response = await client(url).addon(quickRetry()).get();
  expect(response.status).toBe(200);
  await response.body.cancel();
});

test('a response that is retried is closed, not read to its end', async () => {
  const { reply, closed } = endless(503);
  const { url } = await scripted(reply, { body: 'ok' });
  expect(await client(url).addon(quickRetry()).get().text()).toBe('ok');
  await closed();
});

test.each([
  ['ParseError', '{"a":'],
  ['TooLargeError', JSON.stringify('x'.repeat(200))],
])('a %s is not retried', async (name, body) => {
  const { url, seen } = await scripted({ body });
  const error = await failure(client(url).maxBytes(100).addon(quickRetry()).get().json());
  expect(error.name).toBe(name);
  expect(seen).toHaveLength(1);
});

test('an empty 204 passes through a buffering reader', async () => {
  const { url } = await scripted(503, 204);
  expect(await client(url).addon(quickRetry()).delete().json()).toBeUndefined();
});
