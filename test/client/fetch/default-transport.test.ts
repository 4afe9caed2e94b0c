import { afterEach, expect, jest, test } from '@jest/globals';
import { hawser } from 'hawser';
import { isFull } from '../../support/build.js';
import { json, rejection, reply, sequence, serve, status } from '../../support/server.js';

afterEach(() => {
  jest.restoreAllMocks();
});

test('fetch is looked up on each call, and called as a plain function with a string', async () => {
  const api = hawser((await serve(reply('real'))).url);
  expect(await api.get().text()).toBe('real');
  const fetch = jest.spyOn(globalThis, 'fetch').mockResolvedValue(new Response('mock'));
  expect(await api.get().text()).toBe('mock');
  expect(fetch.mock.contexts).toEqual([undefined]);
  const redirect = isFull ? 'manual' : undefined;
  expect(fetch.mock.calls).toEqual([[api.toUrl(), { method: 'GET', headers: {}, redirect }]]);
});

test('no Request is built', async () => {
  const server = await serve();
  const Request = jest.spyOn(globalThis, 'Request');
  await hawser(server.url).post({}).json();
  expect(Request).not.toHaveBeenCalled();
});

test.each([
  ['option', (api) => api.options({ redirect: 'nope' }).get()],
  ['method', (api) => api.send('TRACE')],
])('an %s that fetch refuses is a TypeError, not a NetworkError', async (_, send) => {
  expect((await rejection(send(hawser((await serve()).url)))).name).toBe('TypeError');
});

test('follows redirects', async () => {
  const server = await serve(sequence(status(302, { location: '/b' }), json(1)));
  const response = await hawser(server.url).get('/a');
  expect([response.url, response.redirected, await response.json()]).toEqual([
    `${server.url}/b`,
    true,
    1,
  ]);
});
