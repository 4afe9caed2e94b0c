import { Readable } from 'node:stream';
import { expect, test } from '@jest/globals';
import { client } from '../support/client.js';
import { rejection, reply, sequence, serve } from '../support/server.js';

async function received(send) {
  const server = await serve();
  await send(client(server.url)).text();
  const { body, headers } = server.requests.at(-1);
  return { text: String(body), type: headers['content-type'] };
}

const streamOf = (text) => new Blob([text]).stream();

test.each([
  [{ a: 1 }, '{"a":1}'],
  [[1], '[1]'],
  [null, 'null'],
  [0, '0'],
  [false, 'false'],
])('%p goes as JSON', async (value, text) => {
  expect(await received((api) => api.post(value))).toEqual({ text, type: 'application/json' });
});

test.each([
  ['a string', 'a=1'],
  ['bytes', new TextEncoder().encode('a=1')],
  ['a pooled Buffer', Buffer.from('a=1')],
  ['an ArrayBuffer', Uint8Array.of(97, 61, 49).buffer],
  ['a DataView', new DataView(Uint8Array.of(0, 97, 61, 49).buffer, 1)],
  ['a Blob', new Blob(['a=1'])],
  ['a File', new File(['a=1'], 'a')],
  ['URLSearchParams', new URLSearchParams('a=1')],
  ['a web stream', streamOf('a=1')],
  ['a Node stream', Readable.from([Buffer.from('a=1')])],
])('%s passes through', async (_, value) => {
  const { text, type } = await received((api) => api.body(value).post());
  expect(text).toBe('a=1');
  expect(type).not.toBe('application/json');
});

test('.json sends a string as JSON', async () => {
  expect(await received((api) => api.json('a').post())).toEqual({
    text: '"a"',
    type: 'application/json',
  });
});

test('undefined means no body and no content type', async () => {
  expect(await received((api) => api.json({}).json(undefined).post())).toEqual({
    text: '',
    type: undefined,
  });
});

test("the user's content type stays, whichever came first", async () => {
  expect((await received((api) => api.content('a/b').post({}))).type).toBe('a/b');
  expect((await received((api) => api.json({}).content('a/b').post())).type).toBe('a/b');
});

test('a body that was replaced leaves no content type behind', async () => {
  expect((await received((api) => api.json({}).post(new Uint8Array(1)))).type).toBeUndefined();
});

test.each([
  ['FormData', (form) => form],
  ['FormData from a factory', (form) => () => form],
])('%s drops an inherited content type', async (_, wrap) => {
  const form = new FormData();
  form.set('a', '1');
  const { text, type } = await received((api) => api.content('application/json').post(wrap(form)));
  expect(
    (await new Response(text, { headers: { 'content-type': type } }).formData()).get('a'),
  ).toBe('1');
});

const twice = async (request, next) => {
  await next(request);
  return next(request);
};

test.each([
  ['JSON', (n) => n],
  ['stream', (n) => streamOf(String(n))],
  ['async', async (n) => String(n)],
])('a %s factory is called for each attempt', async (_, make) => {
  const server = await serve();
  let count = 0;
  await client(server.url)
    .use(twice, 'retry')
    .post(() => make(++count))
    .text();
  expect(server.requests.map(({ body }) => String(body))).toEqual(['1', '2']);
  expect(count).toBe(2);
});

test('a stream is never sent a second time', async () => {
  const server = await serve();
  expect((await rejection(client(server.url).use(twice).post(streamOf('a')))).name).toBe(
    'TypeError',
  );
  expect(server.requests).toHaveLength(1);
});

test('a codec handles bodies, results and error bodies', async () => {
  const server = await serve(
    sequence(reply('9007199254740993'), reply('7', 400, { 'content-type': 'application/json' })),
  );
  const api = client(server.url).codec({ parse: BigInt, stringify: String });
  expect(String(await api.post(2n ** 64n).json())).toBe('9007199254740993');
  expect(String(server.requests[0].body)).toBe('18446744073709551616');
  expect(typeof (await rejection(api.get())).data).toBe('bigint');
});
