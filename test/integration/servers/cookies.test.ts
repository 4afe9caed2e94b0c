import { afterAll, beforeAll, beforeEach, describe, expect, test } from '@jest/globals';
import { hawser } from 'hawser';
import { cookies } from 'hawser/addons';
import { nodeTransport } from 'hawser/node';
import { CookieJar } from 'tough-cookie';
import { startHttpbin } from './httpbin.js';

let server;

beforeAll(async () => {
  server = await startHttpbin();
});

afterAll(() => server?.stop());

describe.each([
  ['fetch', (client) => client],
  ['nodeTransport', (client) => client.transport(nodeTransport())],
])('cookies against httpbin, over %s', (_, withTransport) => {
  let api;
  let jar;
  const seen = async (path, client = api) => (await client.get(path).json()).cookies;

  beforeEach(() => {
    jar = new CookieJar();
    api = withTransport(hawser(server.url)).addon(cookies(jar));
  });

  test('those set on a 302 reach its target and later calls, until deleted', async () => {
    expect(await seen('/cookies/set?a=1&b=2')).toEqual({ a: '1', b: '2' });
    expect(await seen('/cookies')).toEqual({ a: '1', b: '2' });
    expect(await seen('/cookies/delete?a')).toEqual({ b: '2' });
  });

  test("they are added to the user's own", async () => {
    expect(await seen('/cookies/set?a=1', api.headers({ cookie: 'own=1' }))).toEqual({
      own: '1',
      a: '1',
    });
  });

  test("a refused one is ignored, and another host's is not sent", async () => {
    await jar.setCookie('theirs=1', 'http://other.example');
    const values = ['bad=1; Domain=other.example', 'good=1; Expires=Fri, 01 Jan 2100 00:00:00 GMT'];
    await api.query({ 'Set-Cookie': values }).get('/response-headers').json();
    expect(await seen('/cookies')).toEqual({ good: '1' });
    expect(await jar.getCookieString('http://other.example')).toBe('theirs=1');
  });
});
