import { expect, jest, test } from '@jest/globals';
import { delay } from 'hawser/addons';
import { fullTest } from '../support/build.js';
import { client } from '../support/client.js';
import { rejection, reply, sequence, serve, status } from '../support/server.js';
import { lull } from './held.js';
import { quickRetry } from './script.js';

test.each([
  ['a number', 40],
  ['a function', () => 40],
])('%s pauses before sending', async (_, pause) => {
  let arrival;
  const server = await serve((_, response) => {
    arrival = performance.now();
    response.end();
  });
  const start = performance.now();
  await client(server.url).addon(delay(pause)).get().text();
  expect(arrival - start).toBeGreaterThan(35);
});

test('the function is asked for each attempt', async () => {
  const server = await serve(sequence(status(503), reply()));
  const pause = jest.fn(() => 0);
  await client(server.url).addon(delay(pause), quickRetry()).get().text();
  expect(pause.mock.calls).toMatchObject([[{ attempt: 0 }], [{ attempt: 1 }]]);
});

test('an abort or the timeout ends the pause, and nothing is sent', async () => {
  const server = await serve();
  const api = client(server.url).addon(delay(60_000));
  const controller = new AbortController();
  const aborted = rejection(api.signal(controller.signal).get());
  expect((await rejection(api.timeout(20).get())).name).toBe('TimeoutError');
  controller.abort('gone');
  expect(await aborted).toBe('gone');
  await lull();
  expect(server.requests).toEqual([]);
});

fullTest.each([-1, NaN, Infinity, '5'])('%p is refused, from a function too', async (pause) => {
  expect(() => delay(pause)).toThrow(/delay/);
  const { url } = await serve();
  expect(
    (
      await rejection(
        client(url)
          .addon(delay(() => pause))
          .get(),
      )
    ).message,
  ).toMatch(/delay/);
});
