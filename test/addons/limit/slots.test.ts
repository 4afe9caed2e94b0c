import { expect, test } from '@jest/globals';
import { limit } from 'hawser/addons';
import { client } from '../../support/client.js';
import {
  cut,
  endless,
  reply,
  reset,
  sequence,
  serve,
  stall,
  stallBody,
  status,
} from '../../support/server.js';
import { held, lull, times } from '../held.js';
import { quickRetry } from '../script.js';

const single = (server) => client(server.url).addon(limit({ concurrency: 1 }));

test('derived clients share the slots, first in, first out', async () => {
  const server = await held();
  const api = client(server.url).addon(limit({ concurrency: 2 }));
  const calls = times(5, (n) => api.url(`/${n}`).get().text());
  for (let n = 0; n < 5; n++) {
    const out = Math.min(n + 2, 5);
    await server.arrived(out);
    await lull();
    expect(server.requests).toHaveLength(out);
    await server.answer(n);
  }
  await Promise.all(calls);
  expect(server.paths().slice(2)).toEqual(['/2', '/3', '/4']);
});

test('each origin has its own slots', async () => {
  const server = await held();
  const api = single(server);
  const first = api.get().text();
  expect(
    await api
      .base((await serve(reply('other'))).url)
      .get()
      .text(),
  ).toBe('other');
  await Promise.all([first, server.answer(0)]);
});

test('a buffering reader holds its slot to the end of the body', async () => {
  const server = await held();
  const api = single(server);
  const calls = times(2, () => api.get().text());
  await server.answer(0, stallBody('ro'));
  await lull();
  expect(server.requests).toHaveLength(1);
  server.responses[0].end('pe');
  await server.answer(1);
  expect(await Promise.all(calls)).toEqual(['rope', 'ok']);
});

test.each(['text', 'res'])(
  "an error's body holds the slot until it ends, under .%s()",
  async (reader) => {
    const server = await held();
    const api = single(server).anyError((error) => error.data);
    const calls = times(2, () => api.get()[reader]());
    await server.answer(0, stallBody('ro', 500));
    await lull();
    expect(server.requests).toHaveLength(1);
    server.responses[0].end('pe');
    await server.answer(1, reply('no', 500));
    expect(await Promise.all(calls)).toEqual(['rope', 'no']);
  },
);

test('a raw Response holds its slot to the headers', async () => {
  const api = single(await serve(sequence(stallBody(), reply('ok'))));
  const response = await api.get();
  expect(await api.get().text()).toBe('ok');
  await response.body.cancel();
});

const throwing = async (request, next) => {
  await next(request);
  throw new Error('A bug');
};
const replacing = (request, next) => next(request).then(() => new Response('own'));

test.each([
  ['an error status', status(500), (api) => api.get().text()],
  ['no content', status(204), (api) => api.get().text()],
  ['a HEAD', reply(), (api) => api.head().text()],
  ['a reset', reset(), (api) => api.get().text()],
  ['a cut body', cut(), (api) => api.get().text()],
  ['bad JSON', reply('{'), (api) => api.get().json()],
  ['too many bytes', endless(), (api) => api.maxBytes(10).get().text()],
  ['a timeout before the headers', stall(), (api) => api.timeout(50).get().text()],
  ['a timeout in the body', stallBody(), (api) => api.timeout(50).get().text()],
  ['an abort in the body', stallBody(), (api) => api.signal(AbortSignal.timeout(50)).get().text()],
  ['middleware that throws', stallBody(), (api) => api.use(throwing).get().text()],
  ['middleware that drops the response', stallBody(), (api) => api.use(replacing).get().text()],
])('exactly one slot is freed after %s', async (_, handler, call) => {
  let active = 0;
  const server = await serve((request, response) => {
    if (request.url !== '/next') return handler(request, response);
    const seen = ++active;
    setTimeout(() => (active--, response.end(String(seen))), 5);
  });
  const api = single(server);
  await call(api).catch(() => {});
  expect(await Promise.all(times(2, () => api.timeout(5000).get('/next').text()))).toEqual([
    '1',
    '1',
  ]);
});

test('middleware may make another call before it hands the response on', async () => {
  const api = single(await serve(reply('ok')));
  const nested = api.use(async (request, next) => {
    const response = await next(request);
    await api.get().text();
    return response;
  });
  expect(await nested.get().text()).toBe('ok');
});

test('a call holds no slot while it waits to retry', async () => {
  const server = await serve(sequence(status(503), reply('ok')));
  const api = single(server);
  await api
    .addon(quickRetry({ onRetry: () => api.get('/between').text() }))
    .get()
    .text();
  expect(server.requests.map(({ url }) => url)).toEqual(['/', '/between', '/']);
});
