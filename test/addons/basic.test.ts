import { expect, test } from '@jest/globals';
import { basic } from 'hawser/addons';
import { client } from '../support/client.js';
import { serve, status } from '../support/server.js';

test.each([
  ['tug', 'rope'],
  ['tøy', 'a:b'],
  ['船', '⚓🚢'],
  ['', ''],
])('%j and %j are sent as UTF-8', async (user, password) => {
  const server = await serve();
  await client(server.url).addon(basic(user, password)).get().text();
  expect(server.requests[0].headers.authorization).toBe(
    `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`,
  );
});

test("the call's own Authorization is kept", async () => {
  const server = await serve();
  await client(server.url).addon(basic('a', 'b')).auth('own').get().text();
  expect(server.requests[0].headers.authorization).toBe('own');
});

test('another origin gets no credentials', async () => {
  const other = await serve();
  const home = await serve(status(302, { location: other.url }));
  const api = client(home.url).addon(basic('a', 'b'));
  await api.get().text();
  await api
    .use((request, next) => next({ ...request, url: other.url }))
    .get()
    .text();
  expect(other.requests.map(({ headers }) => headers.authorization)).toEqual([
    undefined,
    undefined,
  ]);
});

test('a colon in the user, or no password, is refused at once', () => {
  expect(() => basic('a:b', 'c')).toThrow(/colon/);
  expect(() => basic('a', undefined)).toThrow(/password/);
});
