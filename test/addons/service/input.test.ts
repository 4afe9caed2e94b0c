import { expect, test } from '@jest/globals';
import { isSchemaError, service, typed } from 'hawser/addons';
import * as v from 'valibot';
import { z } from 'zod';
import { fullTest, isFull } from '../../support/build.js';
import { client } from '../../support/client.js';
import { rejection, serve } from '../../support/server.js';

async function declare(endpoint) {
  const { url, requests } = await serve();
  const api = service(client(url), { call: { method: 'POST', path: '/', ...endpoint } });
  return { call: api.call, requests };
}

test("sends each schema's output", async () => {
  const { call, requests } = await declare({
    method: 'put',
    path: '/users/{id}',
    query: z.object({ dryRun: z.boolean() }).transform(({ dryRun }) => ({ dry_run: dryRun })),
    headers: v.object({ 'x-tag': v.pipe(v.string(), v.toUpperCase()) }),
    body: z.object({ name: z.string() }).transform(async ({ name }) => ({ full_name: name })),
  });
  await call({
    params: { id: 'a/b' },
    query: { dryRun: false },
    headers: { 'x-tag': 'a' },
    body: { name: 'Ada', extra: 1 },
  });
  expect(requests[0]).toMatchObject({
    method: 'PUT',
    url: '/users/a%2Fb?dry_run=false',
    headers: { 'x-tag': 'A', 'content-type': 'application/json', accept: 'application/json' },
  });
  expect(String(requests[0].body)).toBe('{"full_name":"Ada"}');
});

test.each(['query', 'headers', 'body'])('sends nothing if the %s is invalid', async (part) => {
  const { call, requests } = await declare({ [part]: z.object({ age: z.number() }) });
  const error = await rejection(call({ [part]: { age: 'secret' } }));
  expect(isSchemaError(error)).toBe(true);
  expect(error.message).toMatch(new RegExp(`^POST .*request's ${part} .* at age`));
  expect(error.message + JSON.stringify(error)).not.toContain('secret');
  expect(isSchemaError(await rejection(call()))).toBe(true);
  expect(requests).toEqual([]);
});

test.each([
  ["its members' defaults", z.object({ page: z.number().default(1) }), '/?page=1'],
  ['its own default', z.object({ page: z.number() }).default({ page: 2 }), '/?page=2'],
  ['nothing, if optional', z.object({ page: z.number() }).optional(), '/'],
  ['nothing, if only typed', typed(), '/'],
])('a query that is left out gets %s', async (_, query, url) => {
  const { call, requests } = await declare({ query });
  await call();
  expect(requests[0].url).toBe(url);
});

test.each([
  [undefined, ''],
  [null, 'null'],
  [0, '0'],
  ['text', 'text'],
  [new URLSearchParams({ a: '1' }), 'a=1'],
])('typed() passes the body %p on as .body() takes it', async (body, sent) => {
  const { call, requests } = await declare({ body: typed() });
  await call({ body });
  expect(String(requests[0].body)).toBe(sent);
});

fullTest.each([
  [undefined, '{id}'],
  [{ params: { id: '..' } }, '{id}'],
  [{ id: 1 }, '"id"'],
  [{ params: 1 }, 'params'],
  ...(isFull ? [[{ params: { id: 1 }, signal: {} }, 'an AbortSignal']] : []),
])('the argument %j throws at once', async (input, message) => {
  const { call } = await declare({ path: '/{id}' });
  expect(() => call(input)).toThrow(message);
});
