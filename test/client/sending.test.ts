import { expect, jest, test } from '@jest/globals';
import { hawser } from 'hawser';
import { client } from '../support/client.js';
import { json, sequence, serve, status, until } from '../support/server.js';

test('a call is sent though nobody awaits it', async () => {
  const server = await serve();
  client(server.url).post('a');
  await until(() => server.requests.length);
  expect(String(server.requests[0].body)).toBe('a');
});

test('a call is sent once, however often it is awaited or read', async () => {
  const server = await serve(json([1]));
  const call = client(server.url).get();
  expect(await call).toBe(await call.res());
  expect(await Promise.all([call.json(), call.text()])).toEqual([[1], '[1]']);
  expect(server.requests).toHaveLength(1);
});

test('a call is a full promise', async () => {
  const api = client((await serve(sequence(status(200), status(500)))).url);
  const done = jest.fn();
  expect((await api.get().finally(done)).status).toBe(200);
  expect(done).toHaveBeenCalledTimes(1);
  expect(await api.get().catch((error) => error.status)).toBe(500);
});

const initOf = async (build) => {
  const transport = jest.fn(async () => new Response());
  await build(hawser('https://api.test').transport(transport));
  return transport.mock.calls[0][1];
};

test('the transport gets only what the user set: no signal, no context', async () => {
  expect(
    await initOf((api) => api.context({ a: 1 }).timeout(5).timeout(false).get()),
  ).toStrictEqual({ method: 'GET', headers: {} });
});

test('options merge, unknown keys too, and pass by reference', async () => {
  const next = { tags: ['a'] };
  const init = await initOf((api) =>
    api.options({ next, cache: 'reload' }).options({ cache: 'no-store' }).get(),
  );
  expect(init.next).toBe(next);
  expect(init.cache).toBe('no-store');
});

test('a stream gets duplex, and goes as it is', async () => {
  const body = new ReadableStream();
  const init = await initOf((api) => api.post(body));
  expect(init.duplex).toBe('half');
  expect(init.body).toBe(body);
  expect(body.locked).toBe(false);
});

test("a raw response is the transport's own, untouched", async () => {
  const response = new Response('a');
  const { body } = response;
  expect(
    await hawser('https://api.test')
      .timeout(9000)
      .signal(new AbortController().signal)
      .transport(async () => response)
      .get(),
  ).toBe(response);
  expect(response.body).toBe(body);
  expect([response.bodyUsed, body.locked]).toEqual([false, false]);
});
