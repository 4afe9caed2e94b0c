import { getEventListeners } from 'node:events';
import { expect, test } from '@jest/globals';
import { z } from 'zod';
import { rejection, reset, stallBody, status, until } from '../../support/server.js';
import { all, connect, page } from './pages.js';

test.each([
  [null, [1]],
  [[9], [1, 9]],
])("a catcher's %j is the last page", async (value, expected) => {
  const { api } = await connect(page([1], '/2'), status(404, { link: '</3>; rel=next' }));
  expect(await all(api.notFound(() => value).paginate())).toEqual(expected);
});

test.each([
  ['a response', status(500)],
  ['none', reset()],
])("a catcher's value goes through items, with %s", async (_, failure) => {
  const { api } = await connect(failure);
  expect(
    await all(api.anyError(() => ({ list: [9] })).paginate({ items: ({ list }) => list })),
  ).toEqual([9]);
});

test('the loop goes on from a replay, whose body passes the schema', async () => {
  const { api } = await connect(status(401), page([1], '/2'), page([2]));
  const renewing = api.unauthorized((_, request) => request.auth('new').send().json());
  expect(await all(renewing.paginate({ schema: z.array(z.number().transform(String)) }))).toEqual([
    '1',
    '2',
  ]);
});

test('a PaginationError goes to the catchers', async () => {
  const { api } = await connect(page([1], '/'));
  expect(await all(api.catcher('PaginationError', () => [9]).paginate())).toEqual([1, 9]);
});

test("the timeout covers a page's body", async () => {
  const { api } = await connect(stallBody('['));
  expect((await rejection(all(api.timeout(50).paginate()))).name).toBe('TimeoutError');
});

test('an abort stops the loop between items', async () => {
  const { api } = await connect(page([1, 2]));
  const controller = new AbortController();
  const items = api.signal(controller.signal).paginate();
  await items.next();
  expect(getEventListeners(controller.signal, 'abort')).toEqual([]);
  controller.abort('stop');
  expect(await rejection(items.next())).toBe('stop');
});

test('an abort closes a page in flight, past the catchers', async () => {
  const { api, requests } = await connect(stallBody('['));
  const controller = new AbortController();
  const failure = rejection(
    all(
      api
        .signal(controller.signal)
        .anyError(() => null)
        .paginate(),
    ),
  );
  await until(() => requests[0]);
  controller.abort('stop');
  expect(await failure).toBe('stop');
  await until(() => requests[0].aborted);
});
