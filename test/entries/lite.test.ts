import { expect, test } from '@jest/globals';
import * as lite from 'hawser/lite';
import * as full from 'hawser-with-guards';
import { bundle } from '../support/child.js';
import { rejection, reply, serve } from '../support/server.js';

test('both entries have the same error classes and guards', () => {
  const { hawser, ...errors } = lite;
  expect(Object.keys(errors)).toHaveLength(12);
  for (const [name, value] of Object.entries(errors)) expect(full[name]).toBe(value);
  expect(hawser).not.toBe(full.hawser);
});

test.each([
  'checks/',
  'uploads/',
  'bodies/checked.ts',
  'bodies/foreign.ts',
  'bodies/global-form.ts',
  'bodies/piped-form.ts',
  'foreign-signals.ts',
  'stack.ts',
  'sweep.ts',
  'text/declared.ts',
])('src/parts/%s is in hawser, and not in lite', async (part) => {
  expect(await bundle("export * from './src/index.ts'")).toContain(`src/parts/${part}`);
  expect(await bundle("export * from 'hawser/lite'")).not.toContain(`src/parts/${part}`);
});

test('guards are not among the addons', async () => {
  let addons;
  await full
    .hawser('https://api.test')
    .use((_request, _next, call) => ((addons = call.settings.addons), new Response()))
    .get();
  expect(addons).toHaveLength(1);
});

test('lite reads text as fetch does', async () => {
  const { url } = await serve(
    reply(Buffer.from([0xe9]), 200, { 'content-type': 'text/plain; charset=latin1' }),
  );
  expect(await lite.hawser(url).get().text()).toBe(await (await fetch(url)).text());
});

test.each([
  ['a GET with a body', (api) => api.body('a').get(), 'TypeError'],
  ['a bad option', (api) => api.options({ redirect: 'nope' }).get(), 'TypeError'],
  ['a bad header', (api) => api.headers({ key: 'SECRET\nb' }).get(), 'NetworkError'],
])('on lite, %s is refused by the runtime', async (_, send, name) => {
  const server = await serve();
  const error = await rejection(send(lite.hawser(server.url)));
  expect(error.name).toBe(name);
  expect(error.stack).not.toContain('SECRET');
  expect(server.requests).toEqual([]);
});
