import { expect, test } from '@jest/globals';
import { auto } from 'hawser/addons';
import { client } from '../support/client.js';
import { cut, failure, quickRetry, scripted } from './script.js';

async function answering(...replies) {
  const { url } = await scripted(...replies);
  return client(url).addon(auto());
}

async function dataOf(type, body) {
  const api = await answering({ headers: type ? { 'content-type': type } : {}, body });
  return api.get().data();
}

test.each([
  'application/json',
  'Application/JSON; charset=UTF-8',
  'application/problem+json',
  'application/vnd.api+json',
])('%s is parsed', async (type) => {
  expect(await dataOf(type, '{"id":1}')).toEqual({ id: 1 });
});

test.each([
  'text/plain',
  'text/html; charset=utf-8',
  'text/csv',
  'application/xml',
  'application/atom+xml',
  'application/javascript',
  'application/x-ndjson',
  'application/x-www-form-urlencoded',
])('%s is text, even if it looks like JSON', async (type) => {
  expect(await dataOf(type, '{"id":1}')).toBe('{"id":1}');
});

test.each([
  'image/png',
  'application/octet-stream',
  'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
  '',
])('%j is a Blob with every byte', async (type) => {
  const blob = await dataOf(type, Buffer.from([0, 255, 128]));
  expect(blob.type).toBe(type);
  expect([...new Uint8Array(await blob.arrayBuffer())]).toEqual([0, 255, 128]);
});

test('text is decoded by its charset', async () => {
  expect(await dataOf('text/plain; charset=iso-8859-1', Buffer.from('é', 'latin1'))).toBe('é');
});

test('an empty body gives undefined', async () => {
  expect(await dataOf('application/json', '')).toBeUndefined();
  expect(await (await answering(204)).get().data()).toBeUndefined();
});

test('broken JSON is a ParseError', async () => {
  expect((await failure(dataOf('application/json', '{'))).name).toBe('ParseError');
});

test('the catchers, the codec and maxBytes apply', async () => {
  const api = await answering(404, { json: 12345 });
  expect(
    await api
      .notFound(() => null)
      .get()
      .data(),
  ).toBeNull();
  expect(await api.codec({ parse: BigInt, stringify: String }).get().data()).toBe(12345n);
  expect((await failure(api.maxBytes(2).get().data())).name).toBe('TooLargeError');
});

test('a cut body is retried', async () => {
  const api = await answering(cut, { json: [1] });
  expect(await api.addon(quickRetry()).get().data()).toEqual([1]);
});
