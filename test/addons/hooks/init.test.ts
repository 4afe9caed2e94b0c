import { expect, jest, test } from '@jest/globals';
import { hooks } from 'hawser/addons';
import { fullTest } from '../../support/build.js';
import { client } from '../../support/client.js';
import { quickRetry, scripted } from '../script.js';

const withInit = (url, init) => client(url).addon(hooks({ init }));

test('binds settings at the moment of each send', async () => {
  const { url, seen } = await scripted(200);
  let tenant = 'none';
  const api = withInit(url, ({ client }) => client.query({ tenant }));
  for (const name of ['a', 'b']) {
    tenant = name;
    const call = api.get('/users');
    tenant = 'too late';
    await call;
  }
  expect(seen.map(({ url }) => url)).toEqual(['/users?tenant=a', '/users?tenant=b']);
});

test('keeps the method, path and body, and hands each hook the client of the last', async () => {
  const { url, seen } = await scripted(200);
  const init = [
    ({ client }) => client.query({ a: 1 }),
    () => {},
    ({ client }) => client.query({ b: 2 }),
  ];
  await withInit(url, init).post({ id: 1 }, '/users');
  expect(seen).toMatchObject([{ method: 'POST', url: '/users?a=1&b=2', body: '{"id":1}' }]);
});

test('may add an addon, and runs once however many attempts follow', async () => {
  const { url } = await scripted(503, 200);
  const init = jest.fn(({ client }) => client.addon(quickRetry()));
  expect((await withInit(url, init).get()).status).toBe(200);
  expect(init).toHaveBeenCalledTimes(1);
});

test('may add a catcher', async () => {
  const { url } = await scripted(404);
  const api = withInit(url, ({ client }) => client.notFound(() => null));
  expect(await api.get().json()).toBeNull();
});

fullTest('an async hook is refused', async () => {
  const { url } = await scripted(200);
  expect(() => withInit(url, async ({ client }) => client).get()).toThrow(/init/);
});

test('a replay does not apply the hook on top of its own result', async () => {
  const { url, seen } = await scripted(401, 200);
  await withInit(url, ({ client }) => client.url('/v2'))
    .get()
    .unauthorized((_, request) => request.send());
  expect(seen.map(({ url }) => url)).toEqual(['/v2', '/v2']);
});
