import { expect, test } from '@jest/globals';
import { hawser } from 'hawser';
import { client } from '../support/client.js';
import {
  cut,
  endless,
  json,
  rejection,
  reply,
  sequence,
  serve,
  stallBody,
  status,
  until,
} from '../support/server.js';

test('acceptStatus decides what succeeds', async () => {
  const api = client((await serve(sequence(json(1, 404), json(2)))).url).acceptStatus(
    (code) => code === 404,
  );
  expect(await api.get().json()).toBe(1);
  expect((await rejection(api.get())).status).toBe(200);
});

test('a manual redirect succeeds, other failures still fail', async () => {
  const api = client(
    (await serve(sequence(status(302, { location: '/x' }), status(404)))).url,
  ).options({ redirect: 'manual' });
  expect((await api.get()).status).toBe(302);
  expect((await rejection(api.get())).status).toBe(404);
});

test.each(['opaque', 'opaqueredirect'])('an %s response succeeds', async (type) => {
  const response = Object.defineProperties(new Response(), {
    type: { value: type },
    status: { value: 0 },
  });
  expect(
    await hawser('https://api.test')
      .transport(async () => response)
      .get(),
  ).toBe(response);
});

test.each([
  ['JSON', json({ a: 1 }, 400), { a: 1 }],
  [
    'problem JSON',
    json({ a: 1 }, 400, { 'content-type': 'application/problem+json; charset=utf-8' }),
    { a: 1 },
  ],
  ['text', reply('{"a":1}', 400), '{"a":1}'],
  ['broken JSON', reply('<p>', 400, { 'content-type': 'application/json' }), '<p>'],
  ['nothing', status(400), undefined],
  ['a cut body', cut('par', 400), 'par'],
])('an HTTPError carries %s as data', async (_, handler, data) => {
  const error = await rejection(
    client((await serve(handler)).url)
      .get()
      .json(),
  );
  expect([error.name, error.status, error.response.status, error.data]).toEqual([
    'HTTPError',
    400,
    400,
    data,
  ]);
});

test.each([304, 404, 999])('the response of a %d error can be read', async (code) => {
  const server = await serve(reply('no', code, { 'x-id': '1' }));
  const { response } = await rejection(client(server.url).get('/a'));
  expect([
    response.status,
    response.url,
    response.headers.get('x-id'),
    await response.text(),
  ]).toEqual([code, `${server.url}/a`, '1', code === 304 ? '' : 'no']);
});

test('an endless error body is read for 1 MiB and cancelled', async () => {
  const server = await serve(endless(500));
  expect((await rejection(client(server.url).get())).data.length).toBe(2 ** 20);
  await until(() => server.requests[0].aborted);
});

test('a stalled error body is given up and cancelled', async () => {
  const server = await serve(stallBody('par', 500));
  expect((await rejection(client(server.url).get())).data).toBe('par');
  await until(() => server.requests[0].aborted);
});
