import { expect, test } from '@jest/globals';
import { events, limit, limitStats } from 'hawser/addons';
import { client } from '../../support/client.js';
import { serve, stallBody, until } from '../../support/server.js';
import { held, lull } from '../held.js';
import { SSE } from '../streams/reading.js';

test.each([
  ['ends', ({ response }) => response.end()],
  ['is cut', ({ response }) => response.destroy()],
  ['is left', ({ stream }) => stream.return()],
  ['is aborted', ({ controller }) => controller.abort()],
])('a stream keeps its slot until it %s', async (_, end) => {
  const server = await held();
  const api = client(server.url).addon(events(), limit({ concurrency: 1, untilBodyEnds: true }));
  const controller = new AbortController();
  const stream = api.signal(controller.signal).get().events();
  await server.answer(0, stallBody('data: a\n\n', 200, SSE));
  await stream.next();
  const second = api.get().text();
  await lull();
  expect(server.requests).toHaveLength(1);
  await end({ stream, controller, response: server.responses[0] });
  await server.answer(1);
  expect(await second).toBe('ok');
  await stream.return();
});

test('a small body that nobody reads frees its slot, and can be read later', async () => {
  const { url } = await serve();
  const limiting = limit({ concurrency: 1, untilBodyEnds: true });
  const response = await client(url).addon(limiting).get();
  await until(() => !limitStats(limiting)[0].running);
  expect(await response.json()).toEqual({ ok: true });
});
