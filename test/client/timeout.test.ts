import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from '@jest/globals';
import { hawser, isHawserError } from 'hawser';
import { client } from '../support/client.js';
import { freezeTimeouts, rejection, serve, stall, stallBody, until } from '../support/server.js';

const never = () => new Promise(() => {});

test.each([
  ['headers', stall()],
  ['a buffered body', stallBody()],
])('covers %s, and closes the connection', async (_, handler) => {
  const server = await serve(handler);
  expect(await rejection(client(server.url).timeout(300).get().text())).toMatchObject({
    name: 'TimeoutError',
    limit: 'timeout',
    timeout: 300,
  });
  await until(() => server.requests.every(({ aborted }) => aborted));
});

test.each([
  ['auth', (api) => api.auth(never).get()],
  ['middleware', (api) => api.use(never).get()],
  ['a body factory', (api) => api.post(never)],
  ['a transport that ignores the signal', (api) => api.transport(never).get()],
])('covers %s', async (_, send) => {
  expect((await rejection(send(client((await serve()).url).timeout(20)))).name).toBe(
    'TimeoutError',
  );
});

test('is one deadline for all attempts', async () => {
  const again = async (request, next) => {
    for (let count = 0; count < 200; count++) {
      await next(request);
      await sleep(20);
    }
    return new Response();
  };
  expect(
    (
      await rejection(
        client((await serve()).url)
          .timeout(200)
          .use(again, 'retry')
          .get(),
      )
    ).name,
  ).toBe('TimeoutError');
});

test('does not let a stalled error body outlast it', async () => {
  const server = await serve(stallBody('a', 500));
  let signal;
  const error = await rejection(
    client(server.url)
      .timeout(300)
      .use((request, next) => next(((signal = request.signal), request)))
      .get(),
  );
  expect(isHawserError(error)).toBe(true);
  expect(signal.aborted).toBe(true);
  await until(() => server.requests.every(({ aborted }) => aborted));
});

test.each([
  ['a raw response', (call) => call],
  ['a stream reader', (call) => call.open((response) => response)],
])('ends with the headers for %s', async (_, take) => {
  let finish;
  const server = await serve((_, response) => {
    response.write('a');
    finish = () => response.end('b');
  });
  const clock = freezeTimeouts();
  const response = await take(client(server.url).timeout(1500).get());
  clock.advanceTimersByTime(1600);
  finish();
  expect(await response.text()).toBe('ab');
});

test('starts with each call, not with the client', async () => {
  const clock = freezeTimeouts();
  const api = hawser('https://api.test')
    .transport(async () => new Response())
    .timeout(20);
  clock.advanceTimersByTime(50);
  expect((await api.get()).status).toBe(200);
});
