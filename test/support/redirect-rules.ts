import { expect, test } from '@jest/globals';
import { endless, rejection, reply, sequence, serve, status, until } from './server.js';

const redirecting = (code, location = '/next') =>
  serve(sequence(status(code, { location }), reply('end')));

/** The rules that `nodeTransport` and `redirects` share. `connect(url, options)` gives a client. */
export function testRedirectRules(connect) {
  test.each([
    [301, 'POST', 'GET'],
    [302, 'POST', 'GET'],
    [302, 'PUT', 'PUT'],
    [303, 'PUT', 'GET'],
    [307, 'POST', 'POST'],
    [308, 'PATCH', 'PATCH'],
  ])('after a %i, a %s goes on as %s', async (code, method, expected) => {
    const server = await redirecting(code);
    const response = await connect(server.url).auth('key').json(1).send(method);
    expect([response.url, response.redirected]).toEqual([`${server.url}/next`, true]);
    expect([response.clone().redirected, await response.text()]).toEqual([true, 'end']);
    const { headers, body, ...second } = server.requests[1];
    expect([second.method, headers.authorization]).toEqual([expected, 'key']);
    expect([String(body), headers['content-type']]).toEqual(
      expected === 'GET' ? ['', undefined] : ['1', 'application/json'],
    );
  });

  test('after a 303, a HEAD stays one', async () => {
    const server = await redirecting(303);
    await connect(server.url).head();
    expect(server.requests[1].method).toBe('HEAD');
  });

  test('20 redirects are followed, and 21 are not', async () => {
    const server = await serve(({ url }, response) => {
      const left = Number(url.slice(1));
      response.writeHead(left ? 302 : 200, { location: `/${left - 1}` }).end('end');
    });
    expect(await connect(server.url).get('/20').text()).toBe('end');
    const error = await rejection(connect(server.url).get('/21'));
    expect(error).toMatchObject({ name: 'NetworkError', code: 'TOO_MANY_REDIRECTS' });
  });

  test("'manual' gives the redirect, and 'error' fails", async () => {
    const server = await serve(status(302, { location: '/next' }));
    const get = (redirect) => connect(server.url).options({ redirect }).get();
    expect((await get('manual')).headers.get('location')).toBe('/next');
    expect((await rejection(get('error'))).name).toBe('NetworkError');
    expect(server.requests).toHaveLength(2);
  });

  test('a redirect without a location is the answer', async () => {
    const server = await serve(status(302));
    expect(await rejection(connect(server.url).get())).toMatchObject({ status: 302 });
  });

  test.each(['data:,rope', 'http://', 'http://mate:rope@127.0.0.1:1/'])(
    'a redirect to %s is refused',
    async (location) => {
      const server = await redirecting(302, location);
      expect(await rejection(connect(server.url).get())).toMatchObject({ code: 'BAD_REDIRECT' });
    },
  );

  test('a location in raw UTF-8 is followed', async () => {
    const server = await redirecting(302, Buffer.from('/tøy').toString('latin1'));
    await connect(server.url).get().text();
    expect(server.requests[1].url).toBe('/t%C3%B8y');
  });

  test('bytes are sent again after a 307', async () => {
    const server = await redirecting(307);
    await connect(server.url).post(Buffer.from('rope')).text();
    expect(String(server.requests[1].body)).toBe('rope');
  });

  test('a stream follows a 303 alone', async () => {
    const post = async (code) =>
      connect((await redirecting(code)).url)
        .post(new Blob(['a']).stream())
        .text();
    expect(await post(303)).toBe('end');
    expect(await rejection(post(307))).toMatchObject({ code: 'REDIRECT_WITH_STREAM' });
  });

  test("a redirect's own body is cancelled", async () => {
    const server = await serve(sequence(endless(302, { location: '/next' }), reply('end')));
    expect(await connect(server.url).get().text()).toBe('end');
    await until(() => server.requests[0].aborted);
  });

  test('a write stays conditional and partial on another origin', async () => {
    const other = await serve();
    const meaning = {
      'if-match': '"1"',
      'if-unmodified-since': 'Sun, 06 Nov 1994 08:49:37 GMT',
      'content-range': 'bytes 0-3/10',
      'content-digest': 'sha-256=:abc=:',
      'idempotency-key': 'a',
      overwrite: 'F',
      prefer: 'return=minimal',
    };
    await connect((await redirecting(307, other.url)).url)
      .headers(meaning)
      .put('rope')
      .text();
    expect(other.requests[0].headers).toMatchObject(meaning);
  });

  test('integrity holds for the last response alone', async () => {
    const digest = Buffer.from(await crypto.subtle.digest('SHA-256', Buffer.from('end'))).toString(
      'base64',
    );
    const get = async (integrity) =>
      connect((await redirecting(302)).url)
        .options({ integrity })
        .get()
        .text();
    expect(await get(`sha256-${digest}`)).toBe('end');
    for (const wrong of ['sha256-', `sha256-A${digest}`, `sha256-${digest} sha512-abc`]) {
      expect(await rejection(get(wrong))).toMatchObject({
        name: 'NetworkError',
        code: 'INTEGRITY_MISMATCH',
      });
    }
  });

  test('another origin gets safe and kept headers alone, and the way back restores none', async () => {
    const other = await serve((_, response) =>
      response.writeHead(307, { location: home.url }).end(),
    );
    const home = await redirecting(307, other.url);
    const passed = { 'accept-language': 'nb', 'user-agent': 'tug', 'x-trace': '1' };
    await connect(home.url, { keepHeaders: ['X-Trace'] })
      .headers({ ...passed, authorization: 'secret', cookie: 'secret', 'x-api-key': 'secret' })
      .post({ a: 1 })
      .text();
    for (const { headers, body } of [other.requests[0], home.requests[1]]) {
      expect(headers).toMatchObject({ ...passed, 'content-type': 'application/json' });
      expect(Object.values(headers)).not.toContain('secret');
      expect(String(body)).toBe('{"a":1}');
    }
  });
}
