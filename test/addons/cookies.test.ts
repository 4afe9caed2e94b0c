import { describe, expect, test } from '@jest/globals';
import { cookies, redirects, retry } from 'hawser/addons';
import { CookieJar } from 'tough-cookie';
import { fullTest } from '../support/build.js';
import { client } from '../support/client.js';
import { rejection, reply, sequence, serve, status } from '../support/server.js';

const setting = (cookie, code = 200, headers = {}) =>
  status(code, { 'set-cookie': cookie, ...headers });

async function setup(...handlers) {
  const server = await serve(sequence(...handlers, reply('ok')));
  const jar = new CookieJar();
  const sent = () => server.requests.map(({ headers }) => headers.cookie);
  return { server, jar, sent, api: client(server.url).addon(cookies(jar)) };
}

test('several Set-Cookie headers stay apart, commas and all', async () => {
  const { api, sent } = await setup(
    setting(['a=1; Expires=Fri, 01 Jan 2100 00:00:00 GMT', 'b=2,3']),
  );
  await api.get().text();
  await api.get().text();
  expect(sent()).toEqual([undefined, 'a=1; b=2,3']);
});

fullTest('a login that sets its cookie on a 302 works', async () => {
  const { api, server, sent } = await setup(setting('id=1', 302, { location: '/home' }));
  const response = await api.post({ user: 'mate' }, '/login');
  expect([response.url, response.redirected, await response.text()]).toEqual([
    `${server.url}/home`,
    true,
    'ok',
  ]);
  expect(server.requests.map(({ method }) => method)).toEqual(['POST', 'GET']);
  expect(sent()).toEqual([undefined, 'id=1']);
});

fullTest("each hop has the user's own cookies, and the jar's as they are by then", async () => {
  const { api, jar, server, sent } = await setup(
    setting('id=2', 307, { location: '/b' }),
    setting('id=; Max-Age=0', 307, { location: '/c' }),
  );
  await jar.setCookie('id=1', server.url);
  await api.headers({ Cookie: 'own=1' }).get('/a').text();
  expect(sent()).toEqual(['own=1; id=1', 'own=1; id=2', 'own=1']);
  expect(await jar.getCookieString(server.url)).toBe('');
});

fullTest("a cookie's path holds through a redirect", async () => {
  const { api, jar, server, sent } = await setup(status(302, { location: '/open' }));
  await jar.setCookie('id=1; Path=/admin', server.url);
  await api.get('/admin').text();
  expect(sent()).toEqual(['id=1', undefined]);
});

test('a retry sends the cookie from the failed attempt, once', async () => {
  const { api, sent } = await setup(setting('id=1', 503), status(503));
  await api
    .addon(retry({ limit: 2, delay: () => 1 }))
    .get()
    .text();
  expect(sent()).toEqual([undefined, 'id=1', 'id=1']);
});

test('a manual redirect is not followed, and its cookie is kept', async () => {
  const { api, jar, server } = await setup(setting('id=1', 302, { location: '/home' }));
  expect((await api.options({ redirect: 'manual' }).get()).status).toBe(302);
  expect(await jar.getCookieString(server.url)).toBe('id=1');
});

fullTest('a redirect loop ends in a NetworkError', async () => {
  const server = await serve(status(302, { location: '/' }));
  const error = await rejection(client(server.url).addon(cookies(new CookieJar())).get());
  expect([error.name, server.requests.length]).toEqual(['NetworkError', 21]);
});

test('a cookie that the jar refuses is ignored', async () => {
  const { api, sent } = await setup(
    setting(['a=1; Domain=other.example', 'b=1; Domain=com', 'nonsense', '__Host-c=1', 'good=1']),
  );
  await api.get().text();
  await api.get().text();
  expect(sent()).toEqual([undefined, 'good=1']);
});

test("a failure of the jar's own store rejects the call", async () => {
  const { api, jar } = await setup();
  const failure = new Error('The disk is full');
  jar.getCookieString = () => Promise.reject(failure);
  expect(await rejection(api.get())).toBe(failure);
});

test.each([undefined, {}, CookieJar])('%p is refused as a jar', (jar) => {
  expect(() => cookies(jar)).toThrow(/CookieJar/);
});

describe('between hosts', () => {
  /** Hands every host's requests to the one server, so that no name is looked up. */
  const routeTo = (server) => ({
    order: 1000,
    middleware: {
      async network(request, next) {
        const response = await next({ ...request, url: server.url });
        return new Response(await response.text(), {
          status: response.status,
          headers: response.headers,
        });
      },
    },
  });

  async function hosts(...handlers) {
    const context = await setup(...handlers);
    await context.jar.setCookie('a=1', 'http://a.example');
    await context.jar.setCookie('b=1', 'http://b.example');
    return { ...context, api: context.api.base('http://a.example').addon(routeTo(context.server)) };
  }

  fullTest.each([
    ['alone', [], 'b=1'],
    ['with redirects()', [redirects()], 'b=1'],
    ['when Cookie is a kept header', [redirects({ keepHeaders: ['cookie'] })], 'own=1; b=1'],
  ])('each gets its own cookies, %s', async (_, addons, second) => {
    const { api, jar, sent } = await hosts(
      setting('a=2', 302, { location: 'http://b.example' }),
      setting('b=2'),
    );
    await api
      .headers({ cookie: 'own=1' })
      .addon(...addons)
      .get()
      .text();
    expect(sent()).toEqual(['own=1; a=1', second]);
    expect(await jar.getCookieString('http://a.example')).toBe('a=2');
    expect(await jar.getCookieString('http://b.example')).toBe('b=2');
  });

  test.each(['call', 'attempt', 'reuse', 'network'])(
    '%s middleware that changes the host takes no cookie along',
    async (stage) => {
      const { api, sent } = await hosts();
      await api
        .use((request, next) => next({ ...request, url: 'http://b.example' }), stage)
        .get()
        .text();
      expect(sent()).toEqual(['b=1']);
    },
  );

  fullTest.each([
    ['a.example', 'b.example', 'POST', 'plain'],
    ['a.example', 'b.example', 'GET', 'lax plain'],
    ['a.co.uk', 'b.co.uk', 'POST', 'plain'],
    ['a.github.io', 'b.github.io', 'POST', 'plain'],
    ['login.shop.co.uk', 'www.shop.co.uk', 'POST', 'strict lax plain'],
    ['shop.com', 'www.shop.com', 'POST', 'strict lax plain'],
  ])('after a 307 from %s to %s, a %s has the cookies: %s', async (from, to, method, names) => {
    const { api, jar, sent } = await hosts(status(307, { location: `http://${to}` }));
    await jar.removeAllCookies();
    for (const cookie of ['strict=1; SameSite=Strict', 'lax=1; SameSite=Lax', 'plain=1'])
      await jar.setCookie(cookie, `http://${to}`);
    await api.base(`http://${from}`).send(method).text();
    expect(
      sent()[1]
        .match(/[a-z]+/g)
        .join(' '),
    ).toBe(names);
  });

  fullTest.each([[[]], [[redirects()]]])(
    'a Strict cookie does not come back by way of another site (%#)',
    async (addons) => {
      const { api, jar, sent } = await hosts(
        status(307, { location: 'http://b.example' }),
        status(307, { location: 'http://a.example' }),
      );
      await jar.setCookie('strict=1; SameSite=Strict', 'http://a.example');
      await api
        .addon(...addons)
        .post()
        .text();
      expect(sent()).toEqual(['a=1; strict=1', 'b=1', 'a=1']);
    },
  );

  fullTest('a Secure cookie stays behind on a redirect to http', async () => {
    const { api, sent } = await hosts(
      setting('s=1; Secure', 302, { location: 'http://a.example' }),
    );
    await api.base('https://a.example').get().text();
    expect(sent()).toEqual(['a=1', 'a=1']);
  });
});
