import { inspect } from 'node:util';
import { expect, test } from '@jest/globals';
import { hawser } from 'hawser';
import { log } from 'hawser/addons';
import { fullTest } from '../support/build.js';
import { client } from '../support/client.js';
import { rejection, serve } from '../support/server.js';

const basic = (login) => `Basic ${btoa(login)}`;

fullTest(
  "a link on the base's origin keeps the base's credentials, unless it has its own",
  async () => {
    const seen = [];
    const server = await serve((request, response) => {
      seen.push([request.url, request.headers.authorization]);
      response.end();
    });
    const as = (login) => server.url.replace('//', () => `//${login}@`);
    const api = client(`${as('ada:$&pw')}/v1?key=1`);
    await api.get(`${server.url}/next?page=2`).text();
    await api.get(new URL('/a@b', server.url)).text();
    await api.url(`${server.url}/users/{id}`, { id: 7 }).get().text();
    await api.get(`${as('bo:other')}/own`).text();
    await api.base(server.url).get('/none').text();
    expect(seen).toEqual([
      ['/next?page=2', basic('ada:$&pw')],
      ['/a@b', basic('ada:$&pw')],
      ['/users/7', basic('ada:$&pw')],
      ['/own', basic('bo:other')],
      ['/none', undefined],
    ]);
  },
);

test.each([
  'ada:SECRET@127.0.0.1:1/x',
  'ada:SECRET/2@127.0.0.1:1/x',
  'http://ada:SECRET#2@127.0.0.1:1',
  'http://ada:SECRET?2@127.0.0.1:1',
])('the mistyped URL %s is refused, and its password is in no error or log', async (url) => {
  const logged = [];
  const write = (...values) => void logged.push(values);
  const logger = { debug: write, info: write, warn: write, error: write };
  const send = async () => client(url).addon(log({ logger })).get().json();
  const error = await rejection(send());
  expect(error.name).toBe('TypeError');
  expect(error.message).toMatch(/^The URL must be/);
  expect(inspect([error, logged], { depth: 9 })).not.toContain('SECRET');
});

test("an error leaves out a data: URL's content", async () => {
  const error = await rejection(hawser('data:text/plain,SECRET').get().json());
  expect(error.message).toMatch(/^GET data:text\/plain returned invalid JSON/);
  expect(error.message).not.toContain('SECRET');
});
