import { expect, jest, test } from '@jest/globals';
import { fullTest } from '../support/build.js';
import { printedBy } from '../support/child.js';
import { client } from '../support/client.js';
import {
  cut,
  json,
  rejection,
  reply,
  reset,
  sequence,
  serve,
  stall,
  status,
} from '../support/server.js';

const failing = async (handler) => client((await serve(handler)).url);

test.each([
  ['badRequest', 400],
  ['unauthorized', 401],
  ['forbidden', 403],
  ['notFound', 404],
  ['conflict', 409],
  ['unprocessable', 422],
  ['tooManyRequests', 429],
  ['internalError', 500],
  ['serverError', 503],
])('%s catches %d, on a call and on a client, and no other', async (name, code) => {
  const api = await failing(sequence(status(code), status(code), status(418)));
  const handler = (error) => error.status;
  expect(await api.get()[name](handler).json()).toBe(code);
  expect(await api[name](handler).get()).toBe(code);
  expect((await rejection(api.get()[name](handler))).status).toBe(418);
});

test('fetchError, timedOut and lists catch by kind', async () => {
  const name = (error) => error.name;
  expect(await (await failing(reset())).get().fetchError(name)).toBe('NetworkError');
  expect(await (await failing(cut())).get().fetchError(name).json()).toBe('NetworkError');
  expect(await (await failing(stall())).timeout(20).get().timedOut(name)).toBe('TimeoutError');
  const api = (await failing(sequence(status(410), reply('<')))).catcher([410, 'ParseError'], name);
  expect([await api.get().json(), await api.get().json()]).toEqual(['HTTPError', 'ParseError']);
});

test('the most specific wins, then the latest', async () => {
  const api = await failing(status(500));
  const any = () => 'any',
    kind = () => 'kind',
    range = () => 'range';
  expect(
    await api
      .internalError(() => 'exact')
      .get()
      .serverError(range)
      .anyError(any),
  ).toBe('exact');
  expect(await api.serverError(range).get().catcher('HTTPError', kind).anyError(any)).toBe('range');
  expect(await api.get().catcher('HTTPError', kind).anyError(any)).toBe('kind');
  expect(
    await api
      .internalError(() => 1)
      .get()
      .catcher(500, () => 2)
      .internalError(async () => 3),
  ).toBe(3);
});

test('what a handler throws rejects the call, and enters no other catcher', async () => {
  const api = await failing(status(404));
  expect(
    (
      await rejection(
        api
          .get()
          .notFound((error) => {
            throw error;
          })
          .anyError(() => 1),
      )
    ).status,
  ).toBe(404);
});

test('a handler runs once for many readers', async () => {
  const handler = jest.fn(() => 1);
  const call = (await failing(status(404))).get().notFound(handler);
  expect(await Promise.all([call, call.json(), call.text()])).toEqual([1, 1, 1]);
  expect(handler).toHaveBeenCalledTimes(1);
});

const mine = new TypeError('fetch failed');
const fail = () => {
  throw mine;
};

test.each([
  ['auth', (api) => api.auth(fail).get()],
  ['middleware', (api) => api.use(fail, 'network').get()],
  ['a body factory', (api) => api.post(fail)],
  ['acceptStatus', (api) => api.acceptStatus(fail).get()],
])('an exception from %s passes through', async (_, send) => {
  expect(await rejection(send((await failing(json(1))).anyError(() => 1)))).toBe(mine);
});

test('the failure of a call made inside auth is not caught by the outer call', async () => {
  const api = await failing(status(404));
  expect(
    (
      await rejection(
        api
          .auth(() => api.get('/token').text())
          .get()
          .notFound(() => null),
      )
    ).message,
  ).toContain('/token');
});

test('a handler can replay the URL, method and body', async () => {
  const server = await serve(sequence(status(401), json('in')));
  expect(
    await client(server.url)
      .auth('old')
      .put({ a: 1 }, '/x?y=1')
      .unauthorized((_, request) => request.auth('new').send().json())
      .json(),
  ).toBe('in');
  expect(
    server.requests.map(
      ({ method, url, body, headers }) => `${method} ${url} ${body} ${headers.authorization}`,
    ),
  ).toEqual(['PUT /x?y=1 {"a":1} old', 'PUT /x?y=1 {"a":1} new']);
});

test('a replay cannot enter the same catcher, but can enter others', async () => {
  const server = await serve(sequence(status(401), status(401), status(401), status(404)));
  const api = client(server.url)
    .notFound(() => 'gone')
    .unauthorized((_, request) => request.send().json());
  expect((await rejection(api.get().json())).status).toBe(401);
  expect(server.requests).toHaveLength(2);
  expect(await api.get().json()).toBe('gone');
});

fullTest(
  'a call whose catcher is refused is not sent, and leaves no rejection unhandled',
  async () => {
    const { url, requests } = await serve(status(404));
    const name = await printedBy(`
    try {
      client('${url}').get().catcher('404', () => null);
    } catch (error) {
      print(error.name);
    }
    await sleep(100);
  `);
    expect([name, requests]).toEqual(['TypeError', []]);
  },
);
