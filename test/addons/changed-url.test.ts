import { inspect } from 'node:util';
import { afterEach, describe, expect, jest, test } from '@jest/globals';
import * as addons from 'hawser/addons';
import { telemetry } from 'hawser/addons/telemetry';
import { CookieJar } from 'tough-cookie';
import { fullTest } from '../support/build.js';
import { client } from '../support/client.js';
import { json, rejection, sequence, serve, status } from '../support/server.js';

const settingUrl = (url) => (request, next) => next({ ...request, url });
const basicOf = (pair) => `Basic ${btoa(pair)}`;

afterEach(() => {
  delete globalThis.location;
  jest.restoreAllMocks();
});

describe.each([
  ['no addon', () => undefined],
  ['bearer', () => addons.bearer({ token: 'service' })],
  ['breaker', addons.breaker],
  ['cache', addons.cache],
  ['cookies', () => addons.cookies(new CookieJar())],
  ['dedupe', addons.dedupe],
  ['hedge', () => addons.hedge({ delay: 60_000 })],
  ['limit', () => addons.limit({ concurrency: 1 })],
  ['redirects', addons.redirects],
  ['retry', addons.retry],
  ['sign', () => addons.sign(() => ({}))],
  ['telemetry', telemetry],
])('with %s, a URL that middleware sets', (_, make) => {
  test('may be a URL object, or relative to the page', async () => {
    const { url, requests } = await serve();
    globalThis.location = new URL(`${url}/page`);
    const api = client(url).addon(make());
    for (const changed of [new URL('/a?b', url), 'c?d'])
      await api.use(settingUrl(changed)).get().text();
    expect(requests.map((request) => request.url)).toEqual(['/a?b', '/c?d']);
  });

  fullTest('has its credentials sent, also past a relative redirect', async () => {
    const { url, requests } = await serve(sequence(status(303, { location: '/b' }), json(1)));
    const api = client(url).addon(make());
    expect(
      await api
        .use(settingUrl(url.replace('//', '//ada:pw@')))
        .put({})
        .json(),
    ).toBe(1);
    expect(requests.map(({ method, headers }) => [method, headers.authorization])).toEqual([
      ['PUT', basicOf('ada:pw')],
      ['GET', basicOf('ada:pw')],
    ]);
  });

  test.each(['/items?key=SECRET', 'http://ada:SECRET/x@127.0.0.1/'])(
    'stays out of the error and the log if it is as invalid as %s',
    async (changed) => {
      const { url, requests } = await serve();
      const logged = jest.fn();
      const printed = jest.spyOn(console, 'error').mockImplementation(() => {});
      const logger = { info: logged, warn: logged, error: logged };
      const api = client(url).addon(make(), addons.log({ logger, query: ['key'] }));
      const error = await rejection(api.use(settingUrl(changed)).get().text());
      expect(error.message).toMatch('The URL must be valid');
      expect([logged.mock.calls.length, printed.mock.calls, requests]).toEqual([1, [], []]);
      expect(inspect([error, logged.mock.calls], { depth: 5 })).not.toMatch('SECRET');
    },
  );
});

test('middleware further in may finish a URL that does not parse yet', async () => {
  const { url, requests } = await serve();
  await client(url)
    .use(settingUrl('/b'))
    .use((request, next) => next({ ...request, url: url + request.url }), 'network')
    .get('/a')
    .text();
  expect(requests[0].url).toBe('/b');
});
