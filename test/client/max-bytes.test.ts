import { gzipSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import { hawser } from 'hawser';
import { client } from '../support/client.js';
import { endless, rejection, reply, serve, until } from '../support/server.js';

test('takes exactly the limit and no more', async () => {
  const api = client((await serve(reply('12345'))).url);
  expect(await api.maxBytes(5).get().text()).toBe('12345');
  expect(await rejection(api.maxBytes(4).get().text())).toMatchObject({
    name: 'TooLargeError',
    limit: 4,
  });
});

test.each(['json', 'text', 'bytes', 'arrayBuffer', 'blob', 'formData'])(
  '.%s() cancels an endless body',
  async (reader) => {
    const server = await serve(endless());
    expect((await rejection(client(server.url).maxBytes(1000).get()[reader]())).name).toBe(
      'TooLargeError',
    );
    await until(() => server.requests[0].aborted);
  },
);

test('counts decoded bytes', async () => {
  const server = await serve(
    reply(gzipSync('x'.repeat(100_000)), 200, { 'content-encoding': 'gzip' }),
  );
  expect((await rejection(client(server.url).maxBytes(10_000).get().text())).name).toBe(
    'TooLargeError',
  );
});

test('leaves a raw response alone', async () => {
  expect(
    await (
      await client((await serve(reply('12345'))).url)
        .maxBytes(1)
        .get()
    ).text(),
  ).toBe('12345');
});

test('is 256 MiB by default', async () => {
  const chunk = new Uint8Array(2 ** 20);
  const transport = async () =>
    new Response(new ReadableStream({ pull: (stream) => stream.enqueue(chunk) }));
  expect(
    (await rejection(hawser('https://api.test').transport(transport).get().bytes())).limit,
  ).toBe(256 * 2 ** 20);
});
