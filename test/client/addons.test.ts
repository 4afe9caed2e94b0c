import { expect, test } from '@jest/globals';
import * as core from 'hawser';
import { bundle } from '../support/child.js';
import { client } from '../support/client.js';
import { cut, json, rejection, reply, sequence, serve, status } from '../support/server.js';

const tag = (name, value) => ({
  name,
  middleware: {
    attempt: (request, next) =>
      next({
        ...request,
        headers: { ...request.headers, tags: (request.headers.tags ?? '') + value },
      }),
  },
});

const echo = (request, response) => response.end(request.headers.tags);

test('a named addon replaces its namesake, unnamed ones add up, and without removes', async () => {
  const api = client((await serve(echo)).url).addon(
    tag('a', '1'),
    tag(undefined, '2'),
    tag(undefined, '3'),
  );
  expect(await api.addon(tag('a', '4')).get().text()).toBe('423');
  expect(await api.without('a').without('absent').get().text()).toBe('23');
  expect(await api.get().text()).toBe('123');
});

test('methods and readers survive later steps, and go with their addon', async () => {
  const api = client((await serve(sequence(echo, status(404)))).url)
    .addon({
      name: 'a',
      methods: {
        tagged(tags) {
          return this.headers({ tags });
        },
      },
      readers: {
        loud() {
          return this.read((content) => content.text().toUpperCase());
        },
      },
    })
    .url('x')
    .context({})
    .notFound(() => null)
    .addon({});
  expect(
    await api
      .tagged('a')
      .tagged('b')
      .get()
      .forbidden(() => 0)
      .loud(),
  ).toBe('B');
  expect(await api.get().loud()).toBeNull();
  expect(api.without('a').tagged).toBeUndefined();
});

test('init chooses the client to send with', async () => {
  expect(
    await client((await serve(echo)).url)
      .addon({ init: (api) => api.headers({ tags: 'late' }) })
      .get()
      .text(),
  ).toBe('late');
});

test('mapError runs before the catchers', async () => {
  const api = client((await serve(status(404))).url).addon({
    mapError: async (error) => Object.assign(error, { data: 'mapped' }),
  });
  expect(await api.get().notFound((error) => error.data)).toBe('mapped');
});

test.each([
  [json(1), undefined],
  [status(404), 'HTTPError'],
  [reply('<'), 'ParseError'],
  [cut(), 'NetworkError'],
])('the final outcome is seen once (%#)', async (handler, name) => {
  const seen = [];
  const call = client((await serve(handler)).url)
    .addon({ onOutcome: ({ failed, error }) => seen.push([failed, error?.name]) })
    .get()
    .anyError(() => null);
  await Promise.all([call.json(), call.json()]);
  expect(seen).toEqual([[!!name, name]]);
});

test('the core imports no package and no addon, and has no default export', async () => {
  const code = await bundle("export * from 'hawser'");
  expect(code).not.toMatch(/^import |^\/\/ addons\//m);
  expect(core).not.toHaveProperty('default');
});

test('a lower order is further out', async () => {
  const api = client((await serve(echo)).url).addon(tag('a', '1'), { ...tag('b', '2'), order: -1 });
  expect(await api.get().text()).toBe('21');
});

test('accumulating addons join their namesakes, each once', async () => {
  const [first, second] = ['1', '2'].map((value) => ({ ...tag('a', value), accumulates: true }));
  const api = client((await serve(echo)).url).addon(first, second, first);
  expect(await api.get().text()).toBe('12');
  expect(await api.without('a').get().text()).toBe('');
});

test('an exception from mapError passes the catchers', async () => {
  const mine = new Error('mine');
  const api = client((await serve(status(404))).url).addon({
    mapError: () => Promise.reject(mine),
  });
  expect(await rejection(api.get().anyError(() => null))).toBe(mine);
});
