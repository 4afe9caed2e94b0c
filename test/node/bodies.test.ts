import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { expect, test } from '@jest/globals';
import { MockAgent } from 'undici';
import { rejection, reply, serve } from '../support/server.js';
import { nodeClient } from './transports.js';

const bytes = () => new TextEncoder().encode('<rope>');

async function* pieces() {
  yield Buffer.from('ro');
  yield Buffer.from('pe');
}

test.each([
  ['a string', () => 'tøy', 'tøy', 'text/plain;charset=UTF-8'],
  ['an empty string', () => '', '', 'text/plain;charset=UTF-8'],
  ['a Buffer', () => Buffer.from('rope'), 'rope', undefined],
  ['a part of an array', () => bytes().subarray(1, 5), 'rope', undefined],
  ['a DataView', () => new DataView(bytes().buffer, 1, 4), 'rope', undefined],
  ['an ArrayBuffer', () => bytes().buffer, '<rope>', undefined],
  ['a Blob', () => new Blob(['rope'], { type: 'text/x-a' }), 'rope', 'text/x-a'],
  ['an empty Blob', () => new Blob([]), '', undefined],
  ['a File', () => new File(['rope'], 'a.txt'), 'rope', undefined],
  [
    'URLSearchParams',
    () => new URLSearchParams({ a: 'b c' }),
    'a=b+c',
    'application/x-www-form-urlencoded;charset=UTF-8',
  ],
])('%s is sent with its length', async (_, make, text, type) => {
  const server = await serve();
  await nodeClient(server.url).post(make()).text();
  const [{ body, headers }] = server.requests;
  expect([String(body), headers['content-type']]).toEqual([text, type]);
  expect(headers['content-length']).toBe(String(body.length));
});

test.each([
  ['a web stream', () => ReadableStream.from(pieces())],
  ['a Node stream', () => Readable.from(pieces())],
  ['a Node stream of strings', () => Readable.from(['ro', 'pe'])],
  ['an async iterable', pieces],
])('%s is sent in chunks', async (_, make) => {
  const server = await serve();
  await nodeClient(server.url).post(make()).text();
  const [{ body, headers }] = server.requests;
  expect([String(body), headers['transfer-encoding']]).toEqual(['rope', 'chunked']);
});

test('FormData is sent as fetch sends it, the boundary aside', async () => {
  const server = await serve();
  const form = new FormData();
  form.append('a"\n', 'line\nbreak ø');
  form.append('file', new Blob(['rope'], { type: 'text/x-a' }), 'ø "1".txt');
  form.append('file', new Blob([]));
  await nodeClient(server.url).post(form).text();
  await (await fetch(server.url, { method: 'POST', body: form })).text();
  const [ours, theirs] = server.requests.map(({ body, headers }) =>
    String(body).replaceAll(headers['content-type'].split('boundary=')[1], '').trimEnd(),
  );
  expect(ours).toBe(theirs);
  const [{ body, headers }] = server.requests;
  expect(headers['content-length']).toBe(String(body.length));
});

async function* failing() {
  yield Buffer.from('ro');
  throw new Error('The disk failed');
}

test.each([
  ['a web stream', () => ReadableStream.from(failing())],
  ['a Node stream', () => Readable.from(failing())],
  ['an async iterable', failing],
])('%s that fails ends the call, and the request stays incomplete', async (_, make) => {
  const server = await serve();
  const error = await rejection(nodeClient(server.url).post(make()));
  expect(error).toMatchObject({ name: 'NetworkError', cause: { message: 'The disk failed' } });
  expect(server.requests).toEqual([]);
});

test("a large body is each reader's own, and a mock keeps the bytes that it answers with", async () => {
  const sent = Buffer.alloc(2 ** 20, 'abcdefg');
  const { url } = await serve(reply(sent));
  const call = nodeClient(url).get();
  (await call.bytes()).fill(0);
  expect(sent.equals(new Uint8Array(await call.arrayBuffer()))).toBe(true);
  expect(sent.equals(await buffer((await nodeClient(url).get()).body))).toBe(true);

  const dispatcher = new MockAgent();
  dispatcher.get(url).intercept({ path: '/' }).reply(200, sent).persist();
  for (let call = 0; call < 2; call++)
    expect(await buffer((await nodeClient(url, { dispatcher }).get()).body)).toHaveLength(2 ** 20);
});
