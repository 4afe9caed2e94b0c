import { expect, jest, test } from '@jest/globals';
import { hawser } from 'hawser';
import { sign } from 'hawser/addons';
import { fullTest } from '../support/build.js';
import { client } from '../support/client.js';
import { rejection, serve, status, until } from '../support/server.js';

const marking = (log, name) => async (request, next) => {
  log.push(name);
  const response = await next(request);
  log.push(`/${name}`);
  return response;
};

test('stages run from the top, and the first added is outermost', async () => {
  const log = [];
  let api = client((await serve()).url);
  for (const stage of ['network', 'attempt', 'call', 'reuse', 'retry'])
    api = api.use(marking(log, stage), stage);
  await api.use(marking(log, 'default')).get().text();
  expect(log.join(' ')).toBe(
    'call default retry attempt reuse network /network /reuse /attempt /retry /default /call',
  );
});

test('the request is a plain description', async () => {
  let seen;
  await hawser('https://api.test/a')
    .headers({ 'X-A': '1' })
    .context({ a: 1 })
    .context({ b: 2 })
    .options({ cache: 'reload' })
    .use((request) => {
      seen = request;
      return new Response();
    })
    .post('text');
  expect(seen).toStrictEqual({
    url: 'https://api.test/a',
    method: 'POST',
    headers: { 'x-a': '1' },
    body: 'text',
    signal: undefined,
    options: { cache: 'reload' },
    context: { a: 1, b: 2 },
    attempt: 0,
  });
});

test('sees a failing status as a response, and may replace it', async () => {
  const api = client((await serve(status(500))).url).use(async (request, next) =>
    Response.json((await next(request)).status),
  );
  expect(await api.get().json()).toBe(500);
});

test('reuse sees the credentials and can keep a request off the network; its status is checked', async () => {
  const server = await serve();
  const network = jest.fn();
  const error = await rejection(
    client(server.url)
      .auth(async () => 'token')
      .use(network, 'network')
      .use(({ headers }) => new Response(headers.authorization, { status: 404 }), 'reuse')
      .get(),
  );
  expect(error.data).toBe('token');
  expect(network).not.toHaveBeenCalled();
  expect(server.requests).toEqual([]);
});

test('changes reach neither a later attempt nor the client', async () => {
  const server = await serve();
  const seen = [];
  const api = client(server.url)
    .headers({ a: '0' })
    .context({ a: 0 })
    .options({ a: 0 })
    .use(async (request, next) => {
      await next(request);
      return next(request);
    }, 'retry')
    .use((request, next) => {
      seen.push([request.context.a++, request.options.a++]);
      request.headers.a += '1';
      request.url += '/x';
      return next(request);
    }, 'attempt');
  await api.get().text();
  await api.get().text();
  expect(server.requests.map(({ url, headers }) => url + headers.a)).toEqual(Array(4).fill('/x01'));
  expect(seen).toEqual(Array(4).fill([0, 0]));
});

fullTest.each([
  ['returns nothing', () => {}],
  ['calls next() bare', (_, next) => next()],
])('middleware that %s gets a TypeError', async (_, middleware) => {
  expect(
    await rejection(
      client((await serve()).url)
        .use(middleware)
        .get(),
    ),
  ).toMatchObject({ name: 'TypeError', message: expect.stringContaining('must be') });
});

test('a header from middleware replaces one in another case, and undefined removes', async () => {
  const server = await serve();
  await client(server.url)
    .auth('old')
    .headers({ a: '1' })
    .use((request, next) =>
      next({ ...request, headers: { ...request.headers, Authorization: 'new', a: undefined } }),
    )
    .get()
    .text();
  const { authorization, a } = server.requests[0].headers;
  expect([authorization, a]).toEqual(['new', undefined]);
});

fullTest('a Headers object passed to next() is refused, not sent as no headers', async () => {
  const { url, requests } = await serve();
  const api = client(url).use((request, next) => next({ ...request, headers: new Headers() }));
  expect((await rejection(api.get())).message).toMatch(/plain object/);
  expect(requests).toHaveLength(0);
});

fullTest(
  'the loser of a race is cancelled, though it answers after the call has ended',
  async () => {
    let answerLate;
    const { url, requests } = await serve((request, response) => {
      if (request.url === '/slow') answerLate = () => response.write('never ends');
      else until(() => answerLate).then(() => response.end('fast'));
    });
    const api = client(url).use((request, next) =>
      Promise.race([next({ ...request, url: `${url}/slow` }), next(request)]),
    );
    expect(await api.get().text()).toBe('fast');
    answerLate();
    await until(() => requests.find((request) => request.url === '/slow').aborted);
  },
);

test('a header that is nearly the usual JSON one is still checked', async () => {
  const server = await serve();
  for (const headers of [
    { accept: 'application/json\r\nx: y' },
    { 'content-type': 'application/json\n;' },
    { 'accept ': 'application/json' },
  ]) {
    const api = client(server.url).use((request, next) => next({ ...request, headers }));
    const error = await rejection(api.post({}).json());
    expect(error.message).toMatch(/must have a valid name and one line/);
  }
  expect(server.requests).toEqual([]);
});

test.each(['multipart/form-data', 'application/json'])(
  'a form keeps its boundary when middleware labels it %s',
  async (type) => {
    const form = new FormData();
    form.set('a', '1');
    const label = (request, next) =>
      next({ ...request, body: form, headers: { 'Content-Type': type } });
    for (const inner of [undefined, sign(() => ({ 'x-signed': 'yes' }))]) {
      const server = await serve();
      await client(server.url).use(label).addon(inner).post({}).text();
      const [{ headers, body }] = server.requests;
      const received = new Response(body, { headers: { 'content-type': headers['content-type'] } });
      expect([...(await received.formData())]).toEqual([['a', '1']]);
    }
  },
);

test.each([
  ['an object', { a: 1 }, '{"a":1}'],
  ['a list', [1], '[1]'],
  ['a number', 0, '0'],
  ['a function that gives an object', () => ({ a: 1 }), '{"a":1}'],
])('%s that middleware sets as the body is sent as JSON', async (_, body, text) => {
  const server = await serve();
  await client(server.url)
    .use((request, next) => next({ ...request, body }))
    .post()
    .text();
  const [received] = server.requests;
  expect([String(received.body), received.headers['content-type']]).toEqual([
    text,
    'application/json',
  ]);
});

test('a body from middleware that JSON would lose is refused', async () => {
  const api = client('http://127.0.0.1').use((request, next) =>
    next({ ...request, body: new Set([1]) }),
  );
  expect((await rejection(api.post())).message).toContain('not a Set');
});

test("a spread of the request keeps a real signal, which aborts with the call's", async () => {
  const controller = new AbortController();
  const server = await serve(() => controller.abort('stop'));
  let combined;
  const combine = (request, next) => {
    combined = AbortSignal.any([{ ...request }.signal]);
    return next({ ...request });
  };
  await rejection(client(server.url).signal(controller.signal).use(combine).get());
  expect(combined.reason).toBe('stop');
});
