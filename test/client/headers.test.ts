import { inspect } from 'node:util';
import { expect, test } from '@jest/globals';
import { fullTest } from '../support/build.js';
import { client } from '../support/client.js';
import { rejection, serve } from '../support/server.js';

async function received(build) {
  const server = await serve();
  await build(client(server.url)).get().text();
  return server.requests[0].headers;
}

test('objects, pairs and Headers merge without regard to case, and undefined removes', async () => {
  const headers = await received((api) =>
    api
      .headers({ 'X-A': '1', 'X-B': '1', 'X-C': '1' })
      .headers([['x-a', '2']])
      .headers(new Headers({ 'x-B': '3' }))
      .headers({ 'x-c': undefined })
      .accept('text/csv')
      .content('text/xml'),
  );
  expect(headers).toMatchObject({
    'x-a': '2',
    'x-b': '3',
    accept: 'text/csv',
    'content-type': 'text/xml',
  });
  expect(headers['x-c']).toBeUndefined();
});

test.each([
  ['x-key', 'secret\r\nx: y'],
  ['x-key', 'secret€'],
  ['x-key', 'secret\0'],
  ['x key', 'secret'],
  ['x-key', { secret: 1 }],
])('refuses %p: %p by name, without the value', (name, value) => {
  const set = () => client().headers({ [name]: value });
  expect(set).toThrow(TypeError);
  expect(set).toThrow(name);
  expect(set).not.toThrow('secret');
});

test('auth sets, replaces and removes Authorization', async () => {
  expect((await received((api) => api.auth(() => 'a').auth('b'))).authorization).toBe('b');
  expect((await received((api) => api.auth('a').auth(undefined))).authorization).toBeUndefined();
  expect(
    (await received((api) => api.auth(() => 'a').auth(undefined))).authorization,
  ).toBeUndefined();
  expect((await received((api) => api.auth(() => undefined))).authorization).toBeUndefined();
});

test('an async auth function is asked on every call', async () => {
  const server = await serve();
  let count = 0;
  const api = client(server.url).auth(async () => `Bearer ${++count}`);
  await api.get().text();
  await api.get().text();
  expect(server.requests.map(({ headers }) => headers.authorization)).toEqual([
    'Bearer 1',
    'Bearer 2',
  ]);
});

test('an invalid value from auth or middleware rejects, without the value', async () => {
  const server = await serve();
  const api = client(server.url);
  for (const bad of [
    api.auth(() => 'secret\nx'),
    api.use((request, next) => next({ ...request, headers: { authorization: 'secret\nx' } })),
  ]) {
    const error = await rejection(bad.get());
    expect(error.name).toBe('TypeError');
    expect(error.message).toContain('authorization');
    expect(inspect(error)).not.toContain('secret');
  }
  expect(server.requests).toEqual([]);
});

fullTest('credentials in the URL are sent as Basic', async () => {
  const server = await serve();
  await client(server.url.replace('//', '//me:p%40ss%C3%A9@')).get().text();
  expect(server.requests[0].headers.authorization).toBe(
    `Basic ${Buffer.from('me:p@ssé').toString('base64')}`,
  );
});

fullTest('repeated cookie pairs are joined as one Cookie header', async () => {
  const { url, requests } = await serve();
  await client(url)
    .headers([
      ['cookie', 'a=1'],
      ['Cookie', 'b=2'],
    ])
    .get();
  expect(requests[0].headers.cookie).toBe('a=1; b=2');
});

test.each([
  ['.auth()', (api, value) => api.auth(value)],
  ['a function', (api, value) => api.auth(async () => value)],
  ['pairs', (api, value) => api.headers([['Authorization', value]])],
  [
    'middleware',
    (api, value) =>
      api.use((request, next) => next({ ...request, headers: { authorization: value } })),
  ],
])('white space around a value is dropped, from %s', async (_, set) => {
  const server = await serve();
  for (const value of ['Bearer abc\n', 'Bearer abc\r\n', ' \tBearer abc '])
    await set(client(server.url), value).get().text();
  expect(server.requests.map(({ headers }) => headers.authorization)).toEqual(
    Array(3).fill('Bearer abc'),
  );
});
