import { describe, expect, test } from '@jest/globals';
import { breaker, hooks, limit, retry } from 'hawser/addons';
import { onAbort } from 'hawser/kit';
import { client } from '../support/client.js';
import { json, rejection, serve } from '../support/server.js';

describe.each([retry, limit, breaker])(
  'a small body that arrives with its headers, under %p',
  (addon) => {
    test('outlasts a signal that middleware aborts once it has the response', async () => {
      const { url } = await serve(json({ id: 1 }));
      const api = client(url)
        .use(async (request, next) => {
          const own = new AbortController();
          const response = await next({ ...request, signal: own.signal });
          await new Promise((resolve) => setTimeout(resolve, 20));
          own.abort();
          return response;
        })
        .addon(addon());
      expect(await api.get().json()).toEqual({ id: 1 });
    });

    test('is held to maxBytes', async () => {
      const { url } = await serve(json({ id: 1 }));
      const call = client(url).addon(addon()).maxBytes(7).get();
      expect((await rejection(call.json())).name).toBe('TooLargeError');
    });

    test('serves a hook and two readers, and then counts as used', async () => {
      const { url } = await serve(json({ id: 1 }));
      let seen;
      const afterResponse = async ({ response }) => void (seen = await response.json());
      const call = client(url).addon(addon(), hooks({ afterResponse })).get();
      expect([await call.json(), await call.text(), seen]).toEqual([
        { id: 1 },
        '{"id":1}',
        { id: 1 },
      ]);
      expect((await call).bodyUsed).toBe(true);
    });
  },
);

test('listeners run in order, once, and not after another has released them', () => {
  const controller = new AbortController();
  const heard = [];
  const releases = [0, 1, 2, 3].map((index) =>
    onAbort(controller.signal, () => {
      heard.push(index);
      releases[2]();
    }),
  );
  releases[0]();
  releases[0]();
  controller.abort();
  expect(heard).toEqual([1, 3]);
});
