import { expect, test } from '@jest/globals';
import { isHTTPError, isParseError } from 'hawser';
import { isSchemaError, retry, service, typed } from 'hawser/addons';
import { z } from 'zod';
import { client } from '../../support/client.js';
import { json, rejection, reply, sequence, serve, status } from '../../support/server.js';

const User = z.object({ full_name: z.string() }).transform((user) => ({ name: user.full_name }));
const get = { method: 'GET', path: '/' };
const declare = (base, endpoint) => service(base, { call: { ...get, ...endpoint } }).call;
const answering = async (...handlers) => client((await serve(sequence(...handlers))).url);

test("gives the response schema's output, or its failure", async () => {
  const base = await answering(json({ full_name: 'Ada' }), json({}));
  const call = declare(base, { response: User });
  expect(await call()).toEqual({ name: 'Ada' });
  expect(isSchemaError(await rejection(call()))).toBe(true);
});

test.each([undefined, typed()])('without a check, gives any JSON', async (response) => {
  const call = declare(await answering(json([1]), status(204), reply('<p>')), { response });
  expect(await call()).toEqual([1]);
  expect(await call()).toBeUndefined();
  expect(isParseError(await rejection(call()))).toBe(true);
});

test.each([
  ['JSON', json({ job: 1 }, 202), { job: 1 }],
  ['text', reply('Queued', 202), 'Queued'],
  ['an empty body', status(202), undefined],
])('a handler for a success gets %s in place of the schema', async (_, answer, data) => {
  const on = { 202: async (success) => [success.status, success.response.status, success.data] };
  const call = declare(await answering(answer), { response: User, on });
  expect(await call()).toEqual([202, 202, data]);
});

test('a handler for an error takes its own status only', async () => {
  const base = await answering(json({ why: 'gone' }, 404), status(409));
  const call = declare(base, { response: User, on: { 404: (error) => error.data.why } });
  expect(await call()).toBe('gone');
  expect(isHTTPError(await rejection(call()))).toBe(true);
});

test('a handler can replay the validated request', async () => {
  const server = await serve(sequence(status(401), json('again')));
  const call = declare(client(server.url), {
    method: 'POST',
    body: User,
    on: { 401: (_, request) => request.auth('fresh').send().json() },
  });
  expect(await call({ body: { full_name: 'Ada' } })).toBe('again');
  expect(server.requests[1]).toMatchObject({ method: 'POST', headers: { authorization: 'fresh' } });
  expect(String(server.requests[1].body)).toBe('{"name":"Ada"}');
});

test.each([200, 404])("a handler's exception for %d passes the catchers by", async (code) => {
  const mine = new Error('Mine');
  const base = (await answering(status(code))).anyError(() => 'caught');
  const call = declare(base, { on: { [code]: () => Promise.reject(mine) } });
  expect(await rejection(call())).toBe(mine);
});

test("the client's catchers apply after the endpoint's, and not to invalid input", async () => {
  const base = (await answering(status(404), status(500), json({})))
    .notFound(() => 'client')
    .anyError((error) => error.name);
  const query = z.object({ page: z.number().optional() });
  const call = declare(base, { query, response: User, on: { 404: () => 'endpoint' } });
  expect([await call(), await call(), await call()]).toEqual([
    'endpoint',
    'HTTPError',
    'SchemaError',
  ]);
  expect(isSchemaError(await rejection(call({ query: { page: 'one' } })))).toBe(true);
});

test("an endpoint's addons are its own, and replace the client's by name", async () => {
  const server = await serve(status(503, { 'retry-after': '0' }));
  const api = service(client(server.url).addon(retry(1)), {
    eager: { ...get, path: '/eager', addons: [retry(2)] },
    plain: get,
  });
  await rejection(api.eager());
  await rejection(api.plain());
  expect(server.requests.map(({ url }) => url)).toEqual(['/eager', '/eager', '/eager', '/', '/']);
});
