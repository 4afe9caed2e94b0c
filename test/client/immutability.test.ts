import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { hawser } from 'hawser';
import { isFull } from '../support/build.js';
import { client } from '../support/client.js';
import { rejection, serve, status } from '../support/server.js';

const sentBy = async (api) => {
  let sent;
  await api
    .transport(async (url, init) => {
      sent = { url, ...init };
      return new Response();
    })
    .post();
  return sent;
};

test('objects passed in are copied', async () => {
  const headers = { a: '1' },
    query = { a: ['1'] },
    context = { a: 1 },
    options = { cache: 'no-store' };
  let seen;
  const api = hawser('https://api.test')
    .headers(headers)
    .query(query)
    .context(context)
    .options(options)
    .use((request, next) => {
      seen = request.context;
      return next(request);
    });
  headers.a = '2';
  query.a.push('2');
  context.a = 2;
  options.cache = 'reload';
  expect(await sentBy(api)).toEqual({
    url: 'https://api.test?a=1',
    method: 'POST',
    headers: { a: '1' },
    cache: 'no-store',
    redirect: isFull ? 'manual' : undefined,
  });
  expect(seen).toEqual({ a: 1 });
});

test('a catcher on a call does not reach its client', async () => {
  const api = client((await serve(status(404))).url);
  expect(await api.get().notFound(() => 1)).toBe(1);
  expect((await rejection(api.get())).status).toBe(404);
});

test('property: every step gives a new client, and leaves all earlier ones as they were', async () => {
  const steps = [
    (api, x) => api.base(`https://${x}.test`),
    (api, x) => api.url(x),
    (api, x) => api.query({ [x]: x }),
    (api, x) => api.headers({ [x]: x }),
    (api, x) => api.headers({ [x]: undefined }),
    (api, x) => api.accept(x),
    (api, x) => api.content(x),
    (api, x) => api.auth(x),
    (api, x) => api.auth(() => x),
    (api, x) => api.body(x),
    (api, x) => api.json({ x }),
    (api, x) => api.options({ [x]: x }),
    (api, x) => api.context({ x }),
    (api) => api.timeout(false),
    (api) => api.maxBytes(9),
    (api) => api.acceptStatus(() => true),
    (api, x) => api.codec({ parse: JSON.parse, stringify: () => x }),
    (api) => api.notFound(() => null),
    (api, x) => api.addon({ name: x }),
    (api, x) => api.without(x),
    (api, x) =>
      api.use((request, next) => {
        request.headers.mark = (request.headers.mark ?? '') + x;
        return next(request);
      }),
  ];
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(fc.nat(), fc.constantFrom(...steps), fc.constantFrom('a', 'b', 'c'))),
      async (plan) => {
        const clients = [hawser('https://api.test')];
        const before = [await sentBy(clients[0])];
        for (const [index, step, word] of plan) {
          const derived = step(clients[index % clients.length], word);
          expect(clients.includes(derived)).toBe(false);
          clients.push(derived);
          before.push(await sentBy(derived));
        }
        expect(await Promise.all(clients.map(sentBy))).toEqual(before);
      },
    ),
    { seed: 6 },
  );
});
