import { createServer } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { inspect } from 'node:util';
import { describe, expect, test } from '@jest/globals';
import { json, reply, sequence, serve, status } from '../support/server.js';
import { listen, nodeClient } from './transports.js';

const asCaller = async (api, use) => use(await api.get());

async function asMiddleware(api, use) {
  await api
    .use(async (request, next) => {
      await use(await next(request));
      return new Response();
    })
    .get();
}

describe.each([
  ['the caller', asCaller],
  ['middleware', asMiddleware],
])('as %s sees it', (_, see) => {
  const check = async (handler, use) => see(nodeClient((await serve(handler)).url), use);

  test('the head is complete, in a clone too', () =>
    check(
      sequence(status(302, { location: '/b?c#d' }), json(1, 201, { 'set-cookie': ['a=1', 'b=2'] })),
      (original) => {
        for (const response of [original, original.clone(), original.clone().clone()]) {
          expect(response).toBeInstanceOf(Response);
          expect(response.headers).toBeInstanceOf(Headers);
          expect(String(response)).toBe('[object Response]');
          const { status, statusText, ok, redirected, type, bodyUsed } = response;
          expect([status, statusText, type]).toEqual([201, 'Created', 'basic']);
          expect([ok, redirected, bodyUsed]).toEqual([true, true, false]);
          expect(response.url).toMatch(/:\d+\/b\?c$/);
          expect(response.headers.getSetCookie()).toEqual(['a=1', 'b=2']);
          expect(inspect(response)).toContain('201');
        }
      },
    ));

  const decode = (bytes) => new TextDecoder().decode(bytes);

  test.each([
    ['text', (text) => text],
    ['json', JSON.stringify],
    ['arrayBuffer', decode],
    ['bytes', decode],
    ['blob', (blob) => blob.type === 'application/json' && blob.text()],
  ])('%s() reads the body, once', (method, toText) =>
    check(json({ a: 1 }), async (response) => {
      expect(await toText(await response[method]())).toBe('{"a":1}');
      expect(response.bodyUsed).toBe(true);
      await expect(response[method]()).rejects.toMatchObject({ name: 'TypeError' });
      expect(() => response.clone()).toThrow();
    }),
  );

  test('formData() reads a form', () =>
    check(reply('a=1', 200, { 'content-type': 'application/x-www-form-urlencoded' }), async (r) =>
      expect((await r.formData()).get('a')).toBe('1'),
    ));

  test('a clone is read apart from the original', () =>
    check(reply('rope'), async (response) => {
      expect([await response.clone().text(), await response.text()]).toEqual(['rope', 'rope']);
    }));

  test('body is one byte stream', () =>
    check(reply('rope'), async (response) => {
      expect(response.body).toBe(response.body);
      const { value } = await response.body.getReader({ mode: 'byob' }).read(new Uint8Array(2));
      expect(decode(value)).toBe('ro');
    }));

  test('a 204 has no body', () =>
    check(status(204), async (response) => {
      expect([response.body, await response.text(), response.bodyUsed]).toEqual([null, '', false]);
    }));

  test('it can be the init of another Response', () =>
    check(json(1, 201), async (response) => {
      const copy = new Response(response.body, response);
      expect([copy.status, copy.headers.get('content-type')]).toEqual([201, 'application/json']);
      expect(await copy.json()).toBe(1);
    }));
});

test.each([
  ['nothing else', () => {}],
  ['the body', (response) => response.body],
  ['a clone', (response) => response.clone().text()],
])('headers that middleware changes reach the caller, with %s touched', async (_, touch) => {
  const api = nodeClient((await serve(reply('rope'))).url).use(async (request, next) => {
    const response = await next(request);
    const { headers } = response;
    await touch(response);
    headers.set('content-type', 'text/x-a');
    return response;
  });
  expect((await api.get()).headers.get('content-type')).toBe('text/x-a');
  expect((await api.get().blob()).type).toBe('text/x-a');
});

test('a server handler can return it', async () => {
  const upstream = await serve(reply('rope', 201, { 'x-id': '7' }));
  const handler = async () => nodeClient(upstream.url).get();
  // Servers read a Response's own state, which a look-alike would not have.
  const own = (response, key) => Reflect.get(Response.prototype, key, response);
  const server = createServer(async (_, outgoing) => {
    const response = await handler();
    outgoing.writeHead(own(response, 'status'), [...own(response, 'headers')].flat());
    await pipeline(own(response, 'body'), outgoing);
  });
  const response = await fetch(await listen(server));
  expect([response.status, response.headers.get('x-id')]).toEqual([201, '7']);
  expect(await response.text()).toBe('rope');
});
