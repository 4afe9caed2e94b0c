import { expect, test } from '@jest/globals';
import { cookies, dedupe } from 'hawser/addons';
import { gate, lull } from '../addons/held.js';
import { client } from '../support/client.js';
import { rejection, reply, serve } from '../support/server.js';

const lazily = (response, status) =>
  new Response(
    ReadableStream.from({
      [Symbol.asyncIterator]: async function* () {
        yield* response.body;
      },
    }),
    { status },
  );

test.each([
  ['reads it later', lazily],
  ['shares its stream', (response, status) => new Response(response.body, { status })],
])('a response is left alone if one with another status %s', async (_, wrap) => {
  const api = client((await serve(reply('cargo', 500))).url).use(async (request, next) =>
    wrap(await next(request), 200),
  );
  expect(await (await api.get()).text()).toBe('cargo');
});

test("a caller's abort does not take the body from those who share the request", async () => {
  const { url } = await serve(reply('cargo', 200, { 'set-cookie': 'a=1' }));
  const [saving, saved] = [gate(), gate()];
  const jar = { getCookieString: () => '', setCookie: () => (saving.open(), saved.promise) };
  const api = client(url).addon(dedupe(), cookies(jar));
  const controller = new AbortController();
  const first = rejection(api.signal(controller.signal).get().text());
  const second = api.get().text();
  await saving.promise;
  controller.abort('gone');
  expect(await first).toBe('gone');
  saved.open();
  expect(await second).toBe('cargo');
});

test('a response under a signal of its own is left to middleware that outlives the call', async () => {
  const { url } = await serve(reply('fresh'));
  let background;
  const api = client(url).use((request, next) => {
    background = next({ ...request, signal: new AbortController().signal });
    return new Response('stale');
  });
  expect(await api.get().text()).toBe('stale');
  const response = await background;
  await lull();
  expect(await response.text()).toBe('fresh');
});

test('a reader who comes for a response that was swept fails, and gets no empty body', async () => {
  let dropped;
  await client((await serve(reply('cargo'))).url)
    .use(async (request, next) => ((dropped = await next(request)), new Response()))
    .get()
    .text();
  expect(() => dropped.body.getReader()).toThrow(/locked/);
});
