import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from '@jest/globals';
import { hooks, log, queryStyle, toFetch } from 'hawser/addons';
import { client } from '../support/client.js';
import { cut, reply, serve, stallBody, until } from '../support/server.js';
import { endless, failure, quickRetry, reset, scripted, stall } from './script.js';

describe('input', () => {
  test.each([
    ['a string', (url) => url],
    ['a URL', (url) => new URL(url)],
    ['a Request', (url) => new Request(url)],
    ['a path', () => '/users?page=2'],
  ])('may be %s', async (_, make) => {
    const { url, seen } = await scripted({ json: [1] });
    const response = await toFetch(client(url))(make(`${url}/users?page=2`));
    expect(response).toBeInstanceOf(Response);
    expect(await response.json()).toEqual([1]);
    expect(seen).toMatchObject([{ method: 'GET', url: '/users?page=2' }]);
  });

  test.each([
    '/a/{id}',
    '/a?q={id}',
    '/a?q={"a":1}',
    '/a?b=1&b=2&c=%7e+x&d',
    '/a//b/',
    '/a?q={a{b}}',
  ])('%s goes out as fetch would send it', async (path) => {
    const { url, seen } = await scripted(204);
    await fetch(url + path);
    await toFetch(client(url))(url + path);
    expect(seen[1].url).toBe(seen[0].url);
  });

  test('a client with no base takes any URL, and one with a base only its own origin', async () => {
    const home = await scripted(200);
    const other = await scripted(200);
    await expect(toFetch(client(home.url).auth('secret'))(other.url)).rejects.toThrow(/origin/);
    expect(other.seen).toEqual([]);
    expect((await toFetch(client(undefined))(other.url)).status).toBe(200);
  });

  test.each([[{ 'X-Sdk': 'one' }], [[['X-Sdk', 'one']]], [new Headers({ 'X-Sdk': 'one' })]])(
    "headers as %p go over the client's",
    async (headers) => {
      const { url, seen } = await scripted(200);
      await toFetch(client(url).auth('token').headers({ 'x-sdk': 'old' }))(url, { headers });
      expect(seen[0].headers).toMatchObject({ 'x-sdk': 'one', authorization: 'token' });
    },
  );

  test('a Request brings its method, headers and body, and init overrides them', async () => {
    const { url, seen } = await scripted(200);
    const make = () => new Request(url, { method: 'POST', headers: { 'x-a': '1' }, body: 'one' });
    const send = toFetch(client(url));
    await send(make());
    await send(make(), { method: 'put', headers: { 'x-b': '2' }, body: 'two' });
    expect(seen.map(({ method, headers, body }) => [method, headers['x-a'], body])).toEqual([
      ['POST', '1', 'one'],
      ['PUT', undefined, 'two'],
    ]);
  });

  test('a null body and a null signal mean none', async () => {
    const { url, seen } = await scripted(200);
    await toFetch(client(url))(url, { method: 'POST', body: null, signal: null });
    expect(seen[0].body).toBe('');
  });

  test.each([
    ['init', (url, init) => [url, init]],
    ['a Request', (url, init) => [new Request(url, init)]],
  ])('multipart, streams, redirect and signal work in %s', async (_, args) => {
    const moved = { status: 302, headers: { location: '/next' } };
    const controller = new AbortController();
    const { url, seen } = await scripted(200, 200, moved, () => controller.abort('halt'));
    const send = (init) => toFetch(client(url))(...args(url, init));
    const form = new FormData();
    form.set('load', 'cargo');

    await send({ method: 'POST', body: form });
    const received = await new Response(seen[0].body, { headers: seen[0].headers }).formData();
    expect(received.get('load')).toBe('cargo');
    await send({ method: 'POST', body: new Blob(['cargo']).stream(), duplex: 'half' });
    expect(seen[1].body).toBe('cargo');
    expect((await send({ redirect: 'manual' })).status).toBe(302);
    await expect(send({ signal: controller.signal })).rejects.toBe('halt');
  });

  test('anything but a client is refused at once', () => {
    expect(() => toFetch(fetch)).toThrow(/a client/);
  });
});

describe('output', () => {
  test.each([400, 404, 500])('a %i is a response, whatever the catchers', async (status) => {
    const { url } = await scripted({ status, body: 'why' });
    const response = await toFetch(client(url).anyError(() => null))(url);
    expect([response.status, response.ok, await response.text()]).toEqual([status, false, 'why']);
  });

  test('a body streams', async () => {
    const { reply, closed } = endless(200);
    const { url } = await scripted(reply);
    const reader = (await toFetch(client(url).addon(quickRetry()))(url)).body.getReader();
    expect((await reader.read()).done).toBe(false);
    await reader.cancel();
    await closed();
  });

  test('a network failure rejects, unless a catcher gives a response', async () => {
    const { url } = await scripted(reset);
    const caught = (value) => toFetch(client(url).fetchError(() => value))(url);
    const failed = { name: 'TypeError', message: 'fetch failed', cause: { name: 'NetworkError' } };
    expect(await failure(toFetch(client(url))(url))).toMatchObject(failed);
    expect(await failure(caught({ status: 0 }))).toMatchObject(failed);
    expect(await (await caught(new Response('spare'))).text()).toBe('spare');
  });
});

describe("the client's behaviour", () => {
  test('retry and hooks apply, to the body of a Request too', async () => {
    const { url, seen } = await scripted(503, reset, 200);
    const beforeRequest = ({ request }) => void (request.headers['x-hook'] = 'ran');
    const send = toFetch(client(url).addon(quickRetry(), hooks({ beforeRequest })));
    expect((await send(new Request(url, { method: 'PUT', body: 'cargo' }))).status).toBe(200);
    expect(seen).toMatchObject(Array(3).fill({ body: 'cargo', headers: { 'x-hook': 'ran' } }));
  });

  test('the last response of failed retries is the result', async () => {
    const { url, seen } = await scripted({ status: 503, body: 'busy' });
    expect(await (await toFetch(client(url).addon(quickRetry()))(url)).text()).toBe('busy');
    expect(seen).toHaveLength(3);
  });

  test("the client's timeout and signal apply", async () => {
    const { url } = await scripted(stall);
    expect((await failure(toFetch(client(url).timeout(20))(url))).name).toBe('TimeoutError');
    await expect(toFetch(client(url).signal(AbortSignal.abort('halt')))(url)).rejects.toBe('halt');
  });
});

test("the client's query is kept once, with or without a base", async () => {
  const { url, requests } = await serve();
  for (const base of [undefined, url, `${url}/v1`]) {
    const api = client(base)
      .addon(queryStyle({ arrays: 'brackets' }))
      .query({ v: 1, tag: ['a'], page: 1 });
    await toFetch(api)(`${url}/ships?page=2`);
  }
  expect(requests.map(({ url }) => decodeURI(url))).toEqual(
    Array(3).fill('/ships?v=1&tag[]=a&page=2'),
  );
});

describe('the body', () => {
  test.each([200, 500])(
    'of a %i that stalls fails by the timeout, and is closed',
    async (status) => {
      const { url, requests } = await serve(stallBody('{', status));
      const response = await toFetch(client(url).timeout(300))(url);
      expect(await failure(response.json())).toMatchObject({ name: 'TimeoutError', timeout: 300 });
      await until(() => requests[0].closed);
    },
  );

  test.each(['text/event-stream', 'application/x-ndjson'])(
    'of %s outlasts the timeout',
    async (type) => {
      const { url } = await serve((_, response) => {
        response.writeHead(200, { 'content-type': type }).write('a');
        setTimeout(() => response.end('b'), 500);
      });
      expect(await (await toFetch(client(url).timeout(300))(url)).text()).toBe('ab');
    },
  );

  test('that has arrived can be read after the timeout', async () => {
    const { url } = await serve(reply('ok'));
    const response = await toFetch(client(url).timeout(300))(url);
    await sleep(400);
    expect([await response.text(), response.url]).toEqual(['ok', `${url}/`]);
  });

  test('that is cut fails as under fetch', async () => {
    const { url } = await serve(cut());
    const error = await failure((await toFetch(client(url))(url)).text());
    expect([error.name, error.cause.name]).toEqual(['TypeError', 'NetworkError']);
  });

  test("fails with the reason of the SDK's abort", async () => {
    const { url, requests } = await serve(
      stallBody('a', 200, { 'content-type': 'text/event-stream' }),
    );
    const controller = new AbortController();
    const text = (await toFetch(client(url))(url, { signal: controller.signal })).text();
    controller.abort('halt');
    await expect(text).rejects.toBe('halt');
    await until(() => requests[0].closed);
  });
});

test.each([
  ['a whole body', reply('ok'), 'text', 'info'],
  ['a body that nobody reads', reply('ok'), undefined, 'info'],
  ['a body that is cancelled', stallBody(), 'cancel', 'info'],
  ['a 500', reply('why', 500), undefined, 'error'],
  ['a cut body', cut(), 'text', 'error'],
  ['a cut event stream', cut('a', 200, { 'content-type': 'text/event-stream' }), 'text', 'error'],
])('%s is logged once, at its level', async (_, handler, use, expected) => {
  const { url } = await serve(handler);
  const levels = [];
  const logger = Object.fromEntries(
    ['info', 'warn', 'error'].map((level) => [level, () => levels.push(level)]),
  );
  const response = await toFetch(client(url).addon(log({ logger })))(url);
  if (use === 'text') await response.text().catch(() => {});
  if (use === 'cancel') await response.body.cancel();
  await until(() => levels.length);
  expect(levels).toEqual([expected]);
});

test('a data: URL does not go to the base', async () => {
  const { url, requests } = await serve();
  expect([await (await toFetch(client(url))('data:,hello')).text(), requests]).toEqual([
    'hello',
    [],
  ]);
});

test('a body that middleware passes on lazily stays whole', async () => {
  const { url } = await serve((_, response) => {
    response.write('a');
    setTimeout(() => response.end('b'), 100);
  });
  const api = client(url).use(async (request, next) => {
    const { body } = await next(request);
    async function* later() {
      await sleep(20);
      yield* body;
    }
    return new Response(ReadableStream.from(later()));
  });
  expect(await (await toFetch(api)(url)).text()).toBe('ab');
});
