import { expect, test } from '@jest/globals';
import { hooks } from 'hawser/addons';
import { client } from '../../support/client.js';
import { json, rejection, serve, status } from '../../support/server.js';

const withInit = (url, change) =>
  client(url).addon(hooks({ init: ({ client }) => change(client) }));

test("a base that init sets keeps the verb's path", async () => {
  const { url, requests } = await serve();
  await withInit(`${url}/old`, (api) => api.base(`${url}/new`)).delete('/users/1');
  expect(requests[0].url).toBe('/new/users/1');
});

test('a catcher that init adds cannot enter itself', async () => {
  const { url, requests } = await serve(status(401));
  const replay = (_, request) => (requests.length < 5 ? request.send().json() : 'looped');
  const error = await rejection(
    withInit(url, (api) => api.unauthorized(replay))
      .get()
      .json(),
  );
  expect([error.status, requests.length]).toEqual([401, 2]);
});

test("init does not undo a replay's fresh token", async () => {
  const { url, requests } = await serve(status(401));
  const call = withInit(url, (api) => api.auth('old')).get();
  await rejection(call.unauthorized((_, request) => request.auth('fresh').send()));
  expect(requests.map(({ headers }) => headers.authorization)).toEqual(['old', 'fresh']);
});

test('an abort interrupts beforeError', async () => {
  const { url } = await serve(status(404));
  const controller = new AbortController();
  const beforeError = () => new Promise(() => controller.abort('gone'));
  const api = client(url).signal(controller.signal).addon(hooks({ beforeError }));
  expect(await rejection(api.get().notFound(() => null))).toBe('gone');
});

test("a hook's response.json() uses the codec", async () => {
  const { url } = await serve(json(1));
  const seen = [];
  const afterResponse = async ({ response }) => seen.push(await response.json());
  await client(url).codec({ parse: BigInt }).addon(hooks({ afterResponse })).get().text();
  expect(seen).toEqual([1n]);
});
