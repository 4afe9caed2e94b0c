import { describe, expect, test } from '@jest/globals';
import { breaker, cache, dedupe, events, lines, progress, resume } from 'hawser/addons';
import { client } from '../support/client.js';
import { rejection, reply, sequence, serve, stallBody } from '../support/server.js';
import { quickRetry } from './script.js';

const reason = new Error('Signed out');

/** Middleware that aborts the first request soon after its headers, by a signal of its own. */
function abortFirstBody(look = (_response) => {}) {
  let count = 0;
  return async (request, next) => {
    if (count++) return next(request);
    const own = new AbortController();
    const response = await next({ ...request, signal: own.signal });
    setTimeout(() => own.abort(reason), 20);
    await look(response);
    return response;
  };
}

test.each([
  ['retry', quickRetry],
  ['resume', resume],
  ['breaker', () => breaker({ threshold: 1, minimumRequests: 1 })],
])("%s does not take an inner middleware's abort for a cut body", async (_, addon) => {
  const server = await serve(sequence(stallBody(), reply('whole')));
  const innermost = { order: 100, middleware: { network: abortFirstBody() } };
  const api = client(server.url).addon(addon(), innermost);
  expect(await rejection(api.get().text())).toBe(reason);
  expect(server.requests).toHaveLength(1);
  expect(await api.get().text()).toBe('whole');
});

async function allOf(lines) {
  const all = [];
  for await (const line of lines) all.push(line);
  return all;
}

const storable = { 'cache-control': 'max-age=60' };
const stalled = (_, response) => response.writeHead(200, storable).write('half\n');
function inParts(_, response) {
  stalled(_, response);
  setTimeout(() => response.end('rest\n'), 50);
}

const looking = (look) => async (request, next) => {
  const response = await next(request);
  await look(response);
  return response;
};

async function readFirstChunk({ body }) {
  const reader = body.getReader();
  await reader.read();
  reader.releaseLock();
}

describe.each([
  [
    'aborted while its clone was read',
    stalled,
    () => abortFirstBody((response) => response.clone().text().catch(String)),
  ],
  ['cancelled', inParts, () => looking(({ body }) => body.cancel())],
  ['partly read', inParts, () => looking(readFirstChunk)],
])('a body that was %s', (_, handler, spoiler) => {
  test.each([
    ['cache', (api) => api.addon(cache()).get().text()],
    ['dedupe', (api) => api.addon(dedupe()).get().text()],
    ['progress', (api) => api.addon(progress()).onDownload(String).get().text()],
    ['streams', (api) => allOf(api.addon(events(), lines()).get().lines())],
  ])('is no success under %s', async (_, read) => {
    const { url } = await serve(handler);
    const error = await rejection(read(client(url).use(spoiler(), 'network')));
    expect([reason.message, 'The body was cancelled or partly read']).toContain(
      (error.cause ?? error).message,
    );
  });

  test('is not stored', async () => {
    const { url } = await serve(sequence(handler, reply('whole')));
    const spoilers = [spoiler()];
    const api = client(url)
      .addon(cache())
      .use((request, next) => spoilers.pop()?.(request, next) ?? next(request), 'network');
    await rejection(api.get().text());
    expect(await api.get().text()).toBe('whole');
  });
});
