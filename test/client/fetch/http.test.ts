import { afterAll, afterEach, beforeAll, expect, test } from '@jest/globals';
import { hawser } from 'hawser';
import nock from 'nock';
import { rejection } from '../../support/server.js';

const origin = 'https://api.test';
const api = hawser(`${origin}/v1`);

beforeAll(() => nock.disableNetConnect());

afterEach(() => nock.cleanAll());

afterAll(() => {
  nock.enableNetConnect();
  nock.restore();
});

test.each(['get', 'head', 'delete'])('%s(path)', async (verb) => {
  nock(origin)[verb]('/v1/a').reply(204);
  expect((await api[verb]('/a')).status).toBe(204);
});

test.each(['post', 'put', 'patch'])('%s(body, path)', async (verb) => {
  const scope = nock(origin);
  scope[verb]('/v1/a', { a: 1 })
    .matchHeader('content-type', 'application/json')
    .reply(201, { id: 1 });
  expect(await api[verb]({ a: 1 }, '/a').json()).toEqual({ id: 1 });
});

test.each([
  [undefined, 'GET'],
  ['OPTIONS', 'OPTIONS'],
  ['QUERY', 'QUERY'],
  ['patch', 'PATCH'],
])('send(%p) is a %s', async (given, method) => {
  nock(origin).intercept('/v1', method).reply(200, 'ok');
  expect(await api.send(given).text()).toBe('ok');
});

test('headers and query arrive', async () => {
  nock(origin, { reqheaders: { authorization: 'Bearer a', 'x-n': '0' } })
    .get('/v1/users/7')
    .query({ tag: ['a', 'b c'] })
    .reply(200, 'ok');
  expect(
    await api
      .auth('Bearer a')
      .headers({ 'X-N': 0 })
      .url('/users/{id}', { id: 7 })
      .query({ tag: ['a', 'b c'] })
      .get()
      .text(),
  ).toBe('ok');
});

test.each([200, 201, 204, 299])('%d succeeds', async (code) => {
  nock(origin).get('/v1').reply(code);
  expect((await api.get()).status).toBe(code);
});

test.each([300, 304, 400, 404, 500, 599])('%d is an HTTPError', async (code) => {
  nock(origin).get('/v1').reply(code);
  expect(await rejection(api.get())).toMatchObject({ name: 'HTTPError', status: code });
});
