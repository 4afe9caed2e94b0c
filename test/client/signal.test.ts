import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, jest, test } from '@jest/globals';
import { hawser } from 'hawser';
import { client } from '../support/client.js';
import { rejection, serve, stall, stallBody, until } from '../support/server.js';

test('an aborted signal sends nothing', async () => {
  const server = await serve();
  const auth = jest.fn();
  expect(
    await rejection(client(server.url).auth(auth).signal(AbortSignal.abort('stop')).get()),
  ).toBe('stop');
  expect(server.requests).toEqual([]);
  expect(auth).not.toHaveBeenCalled();
});

describe.each([
  ['headers', stall()],
  ['a body', stallBody()],
  ['an error body', stallBody('a', 500)],
])('while waiting for %s', (_, handler) => {
  test.each([new Error('stop'), 'stop', null, 0])(
    'rejects with the reason %p, past the catchers',
    async (reason) => {
      const server = await serve(handler);
      const controller = new AbortController();
      const failure = rejection(
        client(server.url)
          .timeout(15_000)
          .signal(controller.signal)
          .get()
          .anyError(() => 'caught')
          .text(),
      );
      await until(() => server.requests.length);
      await sleep(20);
      controller.abort(reason);
      expect(await failure).toBe(reason);
      await until(() => server.requests[0].aborted);
    },
  );
});

test("a reason that looks like Hawser's own passes the catchers", async () => {
  const api = client((await serve(stall())).url);
  const own = await rejection(api.timeout(1).get());
  for (const signal of [AbortSignal.timeout(10), AbortSignal.abort(own)])
    expect(
      await rejection(
        api
          .signal(signal)
          .get()
          .timedOut(() => 1)
          .anyError(() => 1),
      ),
    ).toBe(signal.reason);
});

test('cancels the body of a raw response', async () => {
  const server = await serve(stallBody());
  const controller = new AbortController();
  const failure = rejection((await client(server.url).signal(controller.signal).get()).text());
  const reason = new Error('stop');
  controller.abort(reason);
  expect(await failure).toBe(reason);
  await until(() => server.requests[0].aborted);
});

test('cancels a wait in middleware', async () => {
  const controller = new AbortController();
  let signal;
  const failure = rejection(
    hawser('https://api.test')
      .signal(controller.signal)
      .use((request) => new Promise(() => (signal = request.signal)))
      .get(),
  );
  await until(() => signal);
  controller.abort('stop');
  expect(await failure).toBe('stop');
  expect(signal.aborted).toBe(true);
});

test("a timeout leaves the caller's signal alone", async () => {
  const { signal } = new AbortController();
  expect(
    (
      await rejection(
        client((await serve(stall())).url)
          .signal(signal)
          .timeout(20)
          .get(),
      )
    ).name,
  ).toBe('TimeoutError');
  expect(signal.aborted).toBe(false);
});

test("a listener on a request's signal already finds it aborted, and cannot send with it", async () => {
  const server = await serve();
  const controller = new AbortController();
  let late;
  const call = client(server.url)
    .signal(controller.signal)
    .use((request, next) => {
      request.signal.addEventListener('abort', () => (late = rejection(next(request))));
      controller.abort('stop');
      return new Promise(() => {});
    })
    .get();
  expect(await rejection(call)).toBe('stop');
  expect(await late).toBe('stop');
  expect(server.requests).toEqual([]);
});

test.each([
  ['the headers', stall()],
  ['the end of the body', stallBody()],
  ["the end of an error's body", stallBody('{', 404)],
])('a signal that middleware adds gives its reason before %s', async (_, handler) => {
  const { url } = await serve(handler);
  const own = new AbortController();
  const reason = new Error('Signed out');
  const call = client(url)
    .timeout(5000)
    .use((request, next) => {
      setTimeout(() => own.abort(reason), 100);
      return next({ ...request, signal: AbortSignal.any([request.signal, own.signal]) });
    })
    .get()
    .catcher('NetworkError', () => 'offline');
  expect(await rejection(call.json())).toBe(reason);
});
