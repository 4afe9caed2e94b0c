import { afterEach, describe, expect, test } from '@jest/globals';
import { cache, cookies, xsrf } from 'hawser/addons';
import { CookieJar } from 'tough-cookie';
import { fullTest } from '../support/build.js';
import { client } from '../support/client.js';
import { json, sequence, serve, status } from '../support/server.js';

const tokensOf = ({ requests }, name = 'x-xsrf-token') =>
  requests.map(({ headers }) => headers[name]);

describe('on a page', () => {
  afterEach(() => void (delete globalThis.document, delete globalThis.location));

  test('the token goes to its own origin alone, decoded, and gives way to a header', async () => {
    const [own, other] = [await serve(), await serve()];
    globalThis.location = new URL(`${own.url}/page`);
    globalThis.document = { cookie: 'NOT-XSRF-TOKEN=no; XSRF-TOKEN=a%3D=; XSRF-TOKEN=older' };
    const api = client().addon(xsrf());
    await api.post({}, '/a').text();
    await api.post({}, other.url).text();
    await api.headers({ 'X-XSRF-Token': 'own' }).post({}, '/a').text();
    for (const cookie of ['XSRF-TOKEN=%0d%0aa:b', 'XSRF-TOKEN=100%', '']) {
      globalThis.document.cookie = cookie;
      await api.post({}, '/a').text();
    }
    expect(tokensOf(own)).toEqual(['a==', 'own', '%0d%0aa:b', '100%', undefined]);
    expect(tokensOf(other)).toEqual([undefined]);
  });
});

describe('on a server', () => {
  fullTest("each hop on the call's origin gets the jar's token of that moment", async () => {
    const other = await serve();
    const own = await serve(
      sequence(
        json(1, 200, { 'set-cookie': 'csrftoken=a' }),
        status(307, { location: '/b', 'set-cookie': 'csrftoken=b' }),
        status(307, { location: other.url }),
      ),
    );
    const api = client(own.url).addon(
      xsrf({ cookie: 'csrftoken', header: 'X-CSRFToken' }),
      cookies(new CookieJar()),
    );
    await api.get().text();
    await api.post({}).text();
    expect([...tokensOf(own, 'x-csrftoken'), ...tokensOf(other, 'x-csrftoken')]).toEqual([
      undefined,
      'a',
      'b',
      undefined,
    ]);
  });

  fullTest('a token from a Cookie header does not follow a redirect elsewhere', async () => {
    const other = await serve();
    const own = await serve(status(302, { location: other.url }));
    await client(own.url).addon(xsrf()).headers({ cookie: 'XSRF-TOKEN=a' }).get().text();
    expect([...tokensOf(own), ...tokensOf(other)]).toEqual(['a', undefined]);
  });

  test('the cache still answers', async () => {
    const server = await serve(json(1, 200, { 'cache-control': 'max-age=60' }));
    const jar = new CookieJar();
    await jar.setCookie('XSRF-TOKEN=a', server.url);
    const api = client(server.url).addon(xsrf(), cookies(jar), cache());
    await api.get().json();
    await api.get().json();
    expect(tokensOf(server)).toEqual(['a']);
  });
});

fullTest('a name that no header can have is refused', () => {
  expect(() => xsrf({ header: 'a: b' })).toThrow('xsrf header');
});
