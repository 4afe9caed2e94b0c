import { expect, test } from '@jest/globals';
import { openapi, service, typed } from 'hawser/addons';
import { fullTest } from '../../support/build.js';
import { client } from '../../support/client.js';
import { serve } from '../../support/server.js';

const get = (path) => ({ method: 'GET', path });

test('groups nest, and may have members called method and path', async () => {
  const server = await serve();
  const api = service(client(`${server.url}/v1`), {
    root: get(''),
    a: { method: get('/method'), path: { deep: get('/deep') } },
  });
  await api.root();
  await api.a.method();
  await api.a.path.deep();
  expect(server.requests.map(({ url }) => url)).toEqual(['/v1', '/v1/method', '/v1/deep']);
});

test('takes a client from openapi()', async () => {
  const server = await serve();
  expect(await service(openapi(client(server.url)), { a: get('/') }).a()).toEqual({ ok: true });
});

test('a later change to the declaration has no effect', async () => {
  const server = await serve();
  const a = { ...get('/before'), on: { 200: () => 'before' } };
  const api = service(client(server.url), { a });
  a.path = '/after';
  a.on[200] = () => 'after';
  expect(await api.a()).toBe('before');
  expect(server.requests[0].url).toBe('/before');
});

test.each([undefined, '/users', {}])('refuses %p as the client', (value) => {
  expect(() => service(value, {})).toThrow('a client');
});

fullTest.each([
  [null, 'service.users.find'],
  ['/users', 'service.users.find'],
  [{ method: 'GET' }, 'a method and a path'],
  [{ path: '/' }, 'a method and a path'],
  [{ method: 'GET', path: 1 }, 'path must be a string'],
  [{ method: 'GET /users', path: '/' }, 'a word such as GET'],
  [{ ...get('/'), body: typed() }, 'without a body'],
  [{ method: 'head', path: '/', body: typed() }, 'without a body'],
  [{ ...get('/'), reponse: {} }, '"reponse"'],
  [{ ...get('/'), body: {} }, 'a Standard Schema'],
  [{ ...get('/'), addons: {} }, 'a list'],
  [{ ...get('/'), addons: [() => ({})] }, 'addons'],
  [{ ...get('/'), on: { '4xx': () => null } }, 'a status'],
  [{ ...get('/'), on: { 404: null } }, 'on 404'],
])('refuses the endpoint %j by name', (find, message) => {
  const declare = () => service(client(), { users: { find } });
  expect(declare).toThrow(TypeError);
  expect(declare).toThrow('service.users.find');
  expect(declare).toThrow(message);
});
