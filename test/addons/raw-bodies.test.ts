import { getEventListeners } from 'node:events';
import { expect, test } from '@jest/globals';
import { cache, dedupe, hedge, limit, progress, resume, retry } from 'hawser/addons';
import { client } from '../support/client.js';
import { rejection, reply, serve, stallBody } from '../support/server.js';
import { held } from './held.js';

test.each([
  ['no addon', (api) => api],
  ['limit', (api) => api.addon(limit({ concurrency: 1 }))],
  ['dedupe', (api) => api.addon(dedupe())],
  ['cache', (api) => api.addon(cache())],
  ['progress', (api) => api.addon(progress()).onDownload(() => {})],
])("a raw body's reader.closed rejects after a cut, with %s", async (_, add) => {
  const server = await held();
  const pending = add(client(server.url)).get().res();
  await server.answer(0, stallBody('part', 200, { 'cache-control': 'max-age=60' }));
  const reader = (await pending).body.getReader();
  await reader.read();
  server.responses[0].destroy();
  expect((await rejection(reader.closed)).message).toEqual(expect.any(String));
});

test.each([
  ['attemptTimeout', (api) => api.addon(retry({ attemptTimeout: 5000 })).get()],
  ['hedge', (api) => api.addon(hedge({ delay: 5000 })).get()],
  ['resume', (api) => api.addon(resume()).get()],
  ['body factories', (api) => api.put(() => 'cargo')],
])('no listener stays on a long-lived signal that middleware set, under %s', async (_, send) => {
  const { url } = await serve(reply('ok', 200, { etag: '"1"', 'accept-ranges': 'bytes' }));
  const { signal } = new AbortController();
  // The transport gets no signal, since fetch keeps a listener of its own until it is collected.
  const api = client(url)
    .addon({ order: -1000, middleware: { call: (request, next) => next({ ...request, signal }) } })
    .transport((to, init) => fetch(to, { ...init, signal: undefined }));
  for (let call = 0; call < 3; call++) expect(await send(api).text()).toBe('ok');
  expect(getEventListeners(signal, 'abort')).toEqual([]);
});
