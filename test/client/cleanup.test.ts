import { getEventListeners } from 'node:events';
import { expect, jest, test } from '@jest/globals';
import { hawser } from 'hawser';
import { fullTest } from '../support/build.js';
import { printedBy } from '../support/child.js';
import { client } from '../support/client.js';
import {
  cut,
  endless,
  json,
  rejection,
  reply,
  reset,
  sequence,
  serve,
  stallBody,
  status,
  until,
} from '../support/server.js';

test.each([
  ['a success', json(1)],
  ['a status', status(500)],
  ['a reset', reset()],
  ['a cut body', cut()],
  ['bad JSON', reply('<')],
  ['a large body', endless()],
])('%s leaves no listener on the signal', async (_, handler) => {
  const { signal } = new AbortController();
  await client((await serve(handler)).url)
    .signal(signal)
    .maxBytes(100)
    .get()
    .anyError(() => null)
    .json();
  expect(getEventListeners(signal, 'abort')).toEqual([]);
});

fullTest.each([
  [
    'throws',
    async (request, next) => {
      await next(request);
      throw new Error('mine');
    },
    (call) => rejection(call),
  ],
  [
    'tries again',
    async (request, next) => {
      await next(request);
      return next(request);
    },
    (call) => call.text(),
  ],
  [
    'tries again for a raw response',
    async (request, next) => {
      await next(request);
      return next(request);
    },
    (call) => call,
  ],
  [
    'answers by itself',
    async (request, next) => {
      await next(request);
      return new Response('a');
    },
    (call) => call.text(),
  ],
])('a response is cancelled when middleware drops it and %s', async (_, middleware, take) => {
  const server = await serve(sequence(stallBody(), json(1)));
  await take(client(server.url).use(middleware).get());
  await until(() => server.requests[0].aborted);
  expect(server.requests[0].closed).toBe(true);
});

fullTest('the later response is cancelled when middleware keeps the earlier one', async () => {
  const server = await serve(sequence(json(1), stallBody()));
  let dropped;
  const response = await client(server.url)
    .use(async (request, next) => {
      const first = await next(request);
      dropped = await next(request);
      return first;
    })
    .get();
  await until(() => server.requests[1].aborted, 3000);
  expect([await response.json(), dropped.status]).toEqual([1, 200]);
});

test('a cancel is not awaited', async () => {
  const cancel = jest.fn(() => new Promise(() => {}));
  const transport = async () =>
    new Response(
      new ReadableStream({ pull: (stream) => stream.enqueue(new Uint8Array(9)), cancel }),
    );
  expect(
    (await rejection(hawser('https://api.test').transport(transport).maxBytes(1).get().text()))
      .name,
  ).toBe('TooLargeError');
  expect(cancel).toHaveBeenCalledTimes(1);
});

test.each(['transport', 'use'])(
  'an answer from .%s() that comes after the deadline is cancelled',
  async (method) => {
    const cancel = jest.fn();
    let answer;
    const api = hawser('https://api.test');
    await rejection(
      api[method](() => new Promise((resolve) => (answer = resolve)))
        .timeout(5)
        .get(),
    );
    answer(new Response(new ReadableStream({ cancel })));
    await until(() => cancel.mock.calls.length, 3000);
    expect(cancel).toHaveBeenCalledTimes(1);
  },
);

test.each([200, 500])('reading a %d neither clones nor tees', async (code) => {
  const response = new Response('1', { status: code });
  const clone = jest.spyOn(response, 'clone'),
    tee = jest.spyOn(response.body, 'tee');
  await hawser('https://api.test')
    .transport(async () => response)
    .get()
    .anyError(() => null)
    .json();
  expect(clone).not.toHaveBeenCalled();
  expect(tee).not.toHaveBeenCalled();
});

fullTest(
  'the process exits after calls with long timeouts, and a shared signal gives no warning',
  async () => {
    const server = await serve((request, response) =>
      ({ '/ok': json(1), '/bad': json(1, 500), '/reset': reset() })[request.url](request, response),
    );
    expect(
      await printedBy(`
    const api = client('${server.url}').timeout(600_000).signal(new AbortController().signal).anyError(() => 0);
    api.get('/ok');
    await api.get('/ok');
    const late = api.get('/ok');
    await late;
    await late.json();
    const paths = Array(8).fill(['/ok', '/bad', '/reset']).flat();
    print((await Promise.all(paths.map((path) => api.get(path).json()))).join(''));
  `),
    ).toBe('100'.repeat(8));
  },
);

test('a response that middleware keeps, passing on a clone, stays readable', async () => {
  const { url } = await serve((_, response) => response.end('kept'));
  let kept;
  const api = client(url).use(async (request, next) => (kept = await next(request)).clone());
  expect(await api.get().text()).toBe('kept');
  expect(await kept.text()).toBe('kept');
});
