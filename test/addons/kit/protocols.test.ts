import { describe, expect, jest, test } from '@jest/globals';
import {
  cache,
  cacheStatus,
  cookies,
  forceRetry,
  hooks,
  limit,
  log,
  progress,
  stop,
} from 'hawser/addons';
import { fork, Lifetime, whenOver } from 'hawser/kit';
import { CookieJar } from 'tough-cookie';
import { fullTest } from '../../support/build.js';
import { client } from '../../support/client.js';
import { cut, rejection, reply, sequence, serve, status, until } from '../../support/server.js';
import { held } from '../held.js';
import { ownRetry, ownTransport } from './strangers.js';

async function connect(handler, traits?) {
  const server = await serve(handler);
  return { ...server, api: client(server.url).transport(ownTransport(traits)).addon(ownRetry()) };
}

describe("with a stranger's retry and transport", () => {
  test('hooks steer the next attempt, and may read the last response', async () => {
    const { api, requests } = await connect(sequence(reply('busy', 503), reply('later', 503)));
    const beforeRetry = async ({ request, response, retryCount }) => {
      request.headers['X-Last'] = await response.text();
      if (retryCount === 2) return stop;
    };
    expect(await rejection(api.addon(hooks({ beforeRetry })).get())).toMatchObject({
      data: 'later',
      attempts: 2,
    });
    expect(requests.map(({ headers }) => headers['x-last'])).toEqual([undefined, 'busy']);
  });

  test('hooks force a retry, and log records it', async () => {
    const { api } = await connect(sequence(status(202), reply('done')));
    const logger = { info: jest.fn(), warn: jest.fn(), error: jest.fn() };
    const afterResponse = ({ response }) => response.status === 202 && forceRetry({ delay: 7 });
    expect(await api.addon(hooks({ afterResponse }), log({ logger })).get().text()).toBe('done');
    expect(logger.warn.mock.calls).toMatchObject([
      [{ event: 'retry', delay: 7 }, expect.any(String)],
    ]);
    expect(logger.info.mock.calls[0][0]).toMatchObject({ event: 'call', attempts: 2 });
  });

  fullTest("cookies follows redirects, with the transport's kept headers", async () => {
    const other = await serve(reply('there'));
    const { api, requests } = await connect(
      sequence(status(503, { 'set-cookie': 'id=1' }), status(302, { location: other.url })),
      { keepHeaders: ['x-kept'] },
    );
    const call = api.addon(cookies(new CookieJar())).headers({ 'x-kept': 'a', 'x-key': 'b' }).get();
    expect(await call.text()).toBe('there');
    expect(requests[1].headers.cookie).toBe('id=1');
    const { headers } = other.requests[0];
    expect([headers['x-kept'], headers['x-key']]).toEqual(['a', undefined]);
  });

  test("progress reports the transport's own count, for each attempt", async () => {
    const { api } = await connect(sequence(status(503), reply()));
    const sent = [];
    await api
      .addon(progress())
      .onUpload(({ transferredBytes }) => sent.push(transferredBytes))
      .put('cargo')
      .text();
    expect(sent).toEqual([0, 3, 5, 0, 3, 5]);
  });

  test('cache shares between transports of one identity alone', async () => {
    const { api } = await connect(reply('a', 200, { 'cache-control': 'max-age=60' }));
    const cached = api.addon(cache());
    const seen = [];
    for (const identity of ['ada', 'ada', 'bo', undefined, undefined]) {
      const response = await cached.transport(ownTransport({ identity })).get();
      await response.text();
      seen.push(cacheStatus(response));
    }
    expect(seen).toEqual(['miss', 'hit', 'miss', 'miss', 'miss']);
  });
});

test("limit lets a stranger's urgent request go first", async () => {
  const server = await held();
  const api = client(server.url).addon(limit({ concurrency: 1 }), {
    isUrgent: ({ url }) => url.endsWith('/token'),
  });
  const calls = ['/first', '/second', '/token'].map((path) => api.get(path).text());
  for (let index = 0; index < 3; index++) await server.answer(index);
  await Promise.all(calls);
  expect(server.paths()).toEqual(['/first', '/token', '/second']);
});

test('a forked request goes on after its call is aborted, and ends with its own lifetime', async () => {
  const server = await held();
  const controller = new AbortController();
  const lifetime = new Lifetime([undefined]);
  let forked;
  const api = client(server.url).use(
    (request, next) => ((forked = next(fork(request, lifetime))), new Promise(() => {})),
  );
  const call = rejection(api.signal(controller.signal).get());
  await server.arrived(1);
  controller.abort('gone');
  expect(await call).toBe('gone');
  server.responses[0].write('a');
  expect((await forked).status).toBe(200);
  lifetime.abort('over');
  await until(() => server.requests[0].aborted);
});

test('whenOver tells each listener once, of a cut too', async () => {
  const heard = [];
  const listening = async (request, next, call) =>
    whenOver(await next(request), request, call, (failure) => heard.push(failure?.error.name));
  const api = client((await serve(sequence(reply('ok'), cut()))).url)
    .use(listening)
    .use(listening, 'network');
  await api.get().text();
  await rejection(api.get().text());
  expect(heard).toEqual([undefined, undefined, 'NetworkError', 'NetworkError']);
});
