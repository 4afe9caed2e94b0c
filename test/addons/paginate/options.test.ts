import { expect, test } from '@jest/globals';
import { z } from 'zod';
import { rejection, status } from '../../support/server.js';
import { all, connect, page } from './pages.js';

test('items and next follow a cursor', async () => {
  const { api, urls } = await connect(page({ list: [1], cursor: 'a b' }), page({ list: [2] }));
  const options = {
    items: async ({ list }) => list,
    next: async ({ cursor }) => cursor && { cursor },
  };
  expect(await all(api.query({ size: 1 }).paginate(options))).toEqual([1, 2]);
  expect(urls()).toEqual(['/?size=1', '/?size=1&cursor=a%20b']);
});

test('a cursor that repeats is a loop', async () => {
  const { api } = await connect(page([1]));
  expect((await rejection(all(api.paginate({ next: () => ({ at: 1 }) })))).message).toContain(
    'loop',
  );
});

test('a client from next can carry the cursor in its body', async () => {
  const { api, requests } = await connect(page([1]), page([]));
  const next = (_, { client, items, count }) => items.length && client.json({ count });
  await all(api.json({}).paginate({ method: 'POST', next }));
  expect(requests.map(({ method, body }) => `${method} ${body}`)).toEqual([
    'POST {}',
    'POST {"count":1}',
  ]);
});

test('next sees the response of an unrelated client', async () => {
  const { api } = await connect(page([1], '/2'), page([2], '/3'), page([3]));
  const next = (_, { response, number }) => response.headers.has('link') && api.url(`/${number}`);
  expect(await all(api.paginate({ next, maxPages: 5 }))).toEqual([1, 2, 3]);
});

test('maxPages ends the loop without asking for more', async () => {
  const { api } = await connect(page([1]));
  const asked = [];
  const next = (_, { number }) => ({ page: asked.push(number) });
  expect([await all(api.paginate({ maxPages: 2, next })), asked]).toEqual([[1, 1], [1]]);
});

test('a schema transforms and checks each page', async () => {
  const { api } = await connect(page([1], '/2'), page(['x']));
  const seen = [];
  const error = await rejection(
    all(api.paginate({ schema: z.array(z.number().transform(String)) }), seen),
  );
  expect([seen, error.name]).toEqual([['1'], 'SchemaError']);
});

test('an empty body is the end, and an object is no page', async () => {
  const { api } = await connect(status(204), page({}));
  expect(await all(api.paginate())).toEqual([]);
  expect((await rejection(all(api.paginate()))).name).toBe('ParseError');
});

test.each(['maxPages', 'items', 'next', 'schema', 'method', 'misspelt'])(
  'a bad %s throws at once',
  async (name) => {
    const { api } = await connect(page([]));
    expect(() => api.paginate({ [name]: -1 })).toThrow(name);
  },
);
