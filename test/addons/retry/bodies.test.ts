import { Readable } from 'node:stream';
import { expect, jest, test } from '@jest/globals';
import { client } from '../../support/client.js';
import { failure, quickRetry, scripted } from '../script.js';

const encode = (text) => new TextEncoder().encode(text);
const streams = {
  'web stream': () => new Blob(['cargo']).stream(),
  'Node stream': () => Readable.from([encode('cargo')]),
  'async iterable': async function* () {
    yield encode('cargo');
  },
};

function form() {
  const data = new FormData();
  data.set('file', new Blob(['cargo']), 'hold.txt');
  return data;
}

test.each([
  ['text', 'cargo'],
  ['JSON', { load: 'cargo' }],
  ['bytes', encode('cargo')],
  ['a Blob', new Blob(['cargo'])],
  ['URLSearchParams', new URLSearchParams({ load: 'cargo' })],
  ['FormData', form()],
])('%s is sent again in full', async (_, body) => {
  const { url, seen } = await scripted(503, 200);
  await client(url).addon(quickRetry()).put(body);
  expect(seen.map(({ body }) => body)).toEqual(Array(2).fill(expect.stringContaining('cargo')));
});

test.each(Object.entries(streams))('a %s is sent once', async (_, make) => {
  const { url, seen } = await scripted(503, 200);
  const api = client(url).addon(quickRetry({ shouldRetry: () => true }));
  expect(await failure(api.put(make()))).toMatchObject({ status: 503, attempts: 1 });
  expect(seen.map(({ body }) => body)).toEqual(['cargo']);
});

test('a stream reaches the transport as it is, not buffered or teed', async () => {
  const { url } = await scripted(200);
  const stream = streams['web stream']();
  let sent;
  const watch = (request, next) => {
    sent = request.body;
    return next(request);
  };
  await client(url).addon(quickRetry()).use(watch, 'network').put(stream);
  expect(sent).toBe(stream);
});

test.each(Object.entries(streams))('a factory makes a %s for each attempt', async (_, make) => {
  const { url, seen } = await scripted(503, 503, 200);
  const factory = jest.fn(make);
  await client(url).addon(quickRetry()).put(factory);
  expect(seen.map(({ body }) => body)).toEqual(['cargo', 'cargo', 'cargo']);
  expect(factory).toHaveBeenCalledTimes(3);
});

test('an exception from a factory is not retried', async () => {
  const { url } = await scripted(200);
  const thrown = new Error('no such file');
  const factory = jest.fn(() => Promise.reject(thrown));
  await expect(client(url).addon(quickRetry()).put(factory)).rejects.toBe(thrown);
  expect(factory).toHaveBeenCalledTimes(1);
});

test("a factory's stream that fails while it is sent is a network error, with that cause", async () => {
  const { url } = await scripted(200);
  const thrown = new Error('the source went away');
  const factory = jest.fn(async function* () {
    yield encode('car');
    throw thrown;
  });
  const error = await failure(client(url).addon(quickRetry()).put(factory));
  expect(error.name).toBe('NetworkError');
  expect([error.cause, error.cause.cause]).toContain(thrown);
  expect(factory).toHaveBeenCalledTimes(3);
});
