import { createServer } from 'node:http';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, jest, test } from '@jest/globals';
import { breaker, delay, events, lines, progress, retry } from 'hawser/addons';
import { listen } from '../node/transports.js';
import { printedBy } from '../support/child.js';
import { client } from '../support/client.js';
import { rejection, serve, until } from '../support/server.js';

const thrown = new Error('The disk failed');

async function* failing() {
  yield Buffer.from('part');
  await sleep(10);
  throw thrown;
}

const kinds = {
  'an async iterable': (chunks) => chunks,
  'a Node stream': (chunks) => Readable.from(chunks),
  'a web stream': (chunks) => ReadableStream.from(chunks),
};

const stacks = {
  'no addon': (api) => api,
  onUpload: (api) => api.addon(progress()).onUpload(() => {}),
  'a transport of its own': (api) => api.transport((url, init) => fetch(url, init)),
};

describe.each(Object.entries(kinds))('%s that fails', (_, wrap) => {
  test.each(Object.entries(stacks))(
    'is named as the cause, and spares the breaker, with %s',
    async (_, build) => {
      const server = await serve();
      const api = build(client(server.url).addon(breaker({ threshold: 1, minimumRequests: 1 })));
      for (const body of [wrap(failing()), () => wrap(failing())]) {
        const error = await rejection(api.put(body).text());
        expect(error).toMatchObject({ name: 'NetworkError', uploadFailed: true });
        expect(error.message).toContain('body failed');
        expect(error.cause).toBe(thrown);
      }
      expect(server.requests).toEqual([]);
      expect((await api.get()).status).toBe(200);
    },
  );

  test.each(Object.entries(stacks))('is made anew for a retry, with %s', async (_, build) => {
    const server = await serve();
    const factory = jest.fn(() => 'whole').mockImplementationOnce(() => wrap(failing()));
    await build(client(server.url).addon(retry({ delay: () => 0 })))
      .put(factory)
      .text();
    expect(server.requests.map(({ body }) => String(body))).toEqual(['whole']);
  });
});

test.each([
  ['a Node stream', () => new Readable({ read() {} }).destroy(thrown)],
  ['a web stream', () => new ReadableStream({ start: () => Promise.reject(thrown) })],
])('%s that fails while it waits ends the wait', async (_, make) => {
  const api = client((await serve()).url).addon(delay(60_000));
  for (const body of [() => make, make])
    expect((await rejection(api.put(body()))).cause).toBe(thrown);
});

test('a Node stream that is destroyed without an error is a failed body', async () => {
  const server = await serve();
  const stream = new Readable({ read() {} });
  stream.push('part');
  setTimeout(() => stream.destroy(), 30);
  expect((await rejection(client(server.url).put(stream))).uploadFailed).toBe(true);
  expect(server.requests).toEqual([]);
});

test('a failure after the headers is still that of the body', async () => {
  const url = await listen(
    createServer((request, response) => (request.resume(), response.write('a'))),
  );
  const error = await rejection(client(url).put(failing).text());
  expect([error.uploadFailed, error.cause]).toEqual([true, thrown]);
});

/** Streams that never end, each with a way to tell that it was closed. */
const endless = {
  'a Node stream'(onClose) {
    const read = () => setTimeout(() => stream.push('x'), 5);
    const stream = new Readable({ read }).on('close', onClose);
    return stream;
  },
  'a web stream': (cancel) =>
    new ReadableStream({
      pull: (stream) => sleep(5).then(() => stream.enqueue(Buffer.from('x'))),
      cancel,
    }),
  'an iterator': (onClose) => ({
    [Symbol.asyncIterator]() {
      return this;
    },
    next: () => sleep(5, { value: Buffer.from('x') }),
    return: async () => (onClose(), { done: true }),
  }),
};

const answering = (answer) =>
  listen(createServer((request, response) => request.once('data', () => answer(response))));

describe.each(Object.entries(endless))('%s from a factory is closed', (_, make) => {
  test.each([
    [
      'a refused connection',
      async () => {
        const server = await serve();
        await server.close();
        return client(server.url);
      },
    ],
    ['a timeout', async () => client(await answering(() => {})).timeout(100)],
    [
      'a timeout in a wait',
      async () =>
        client(await answering(() => {}))
          .timeout(20)
          .addon(delay(9000)),
    ],
    [
      'an early refusal',
      async () => client(await answering((response) => response.writeHead(413).end())),
    ],
    ['an early success', async () => client(await answering((response) => response.end()))],
    [
      'an answer from middleware',
      async () => client('http://127.0.0.1').use(() => new Response(), 'reuse'),
    ],
  ])('after %s', async (_, connect) => {
    const onClose = jest.fn();
    await (
      await connect()
    )
      .put(() => make(onClose))
      .text()
      .catch(() => {});
    await until(() => onClose.mock.calls.length, 3000);
    expect(onClose).toHaveBeenCalled();
  });

  test('when the factory gives it after the call has ended', async () => {
    const onClose = jest.fn();
    const api = client((await serve()).url).timeout(10);
    expect((await rejection(api.put(() => sleep(50).then(() => make(onClose))))).name).toBe(
      'TimeoutError',
    );
    await until(() => onClose.mock.calls.length, 3000);
  });
});

test('an iterator that cannot be closed is not read after its call has ended', async () => {
  const url = await answering(() => {});
  const name = await printedBy(`
    const next = () => sleep(5).then(() => ({ value: Buffer.from('x') }));
    const body = { [Symbol.asyncIterator]: () => ({ next }) };
    print(await client('${url}').timeout(300).put(body).text().catch((error) => error.name));
  `);
  expect(name).toBe('TimeoutError');
});

test.each(Object.entries(endless))(
  "a reset while %s is sent is the network's failure, and closes it",
  async (_, make) => {
    const onClose = jest.fn();
    const url = await answering((response) => response.socket.resetAndDestroy());
    const error = await rejection(client(url).put(make(onClose)));
    expect([error.name, error.uploadFailed]).toEqual(['NetworkError', undefined]);
    await until(() => onClose.mock.calls.length, 3000);
  },
);

test.each([200, 204])("an early %d ends a factory's upload under a raw response", async (code) => {
  const onClose = jest.fn();
  const url = await answering((response) => response.writeHead(code).end());
  await (await client(url).put(() => endless['a Node stream'](onClose))).text();
  await until(() => onClose.mock.calls.length, 3000);
});

test('leaving a stream reader ends the upload too', async () => {
  const onClose = jest.fn();
  const api = client(await answering((response) => response.write('a\n'))).addon(events(), lines());
  for await (const line of api.put(() => endless['an iterator'](onClose)).lines()) if (line) break;
  await until(() => onClose.mock.calls.length, 3000);
});

test('a failure while a stream reader reads is that of the body', async () => {
  const api = client(await answering((response) => response.write('a'))).addon(events(), lines());
  const error = await rejection(api.put(failing).lines().next());
  expect([error.uploadFailed, error.cause]).toEqual([true, thrown]);
});

describe.each(Object.entries(stacks).slice(0, 2))('with %s', (_, build) => {
  async function* chunksOf(...chunks) {
    for (const chunk of chunks) yield sleep(20, chunk);
  }

  test.each([
    [
      'web',
      async (stream) => {
        for await (const chunk of stream.values({ preventCancel: true })) if (chunk) break;
      },
    ],
    [
      'Node',
      async (stream) => {
        for await (const chunk of stream.iterator({ destroyOnReturn: false })) if (chunk) break;
      },
    ],
  ])('a %s stream that was partly read is refused', async (kind, readSome) => {
    const server = await serve();
    const stream = kinds[`a ${kind} stream`](chunksOf('a', 'b'));
    await readSome(stream);
    expect((await rejection(build(client(server.url)).put(stream))).name).toBe('NetworkError');
    expect(server.requests).toEqual([]);
  });

  test('a generator may fill the same buffer again', async () => {
    const server = await serve();
    const buffer = Buffer.alloc(100_000);
    async function* refilling() {
      for (const letter of 'abc') yield buffer.fill(letter);
    }
    await build(client(server.url)).put(refilling).text();
    expect(String(server.requests[0].body).replace(/(.)\1{99999}/g, '$1')).toBe('abc');
  });

  describe.each(Object.entries(kinds))('%s', (_, wrap) => {
    test('may have an empty chunk', async () => {
      const server = await serve();
      await build(client(server.url))
        .put(wrap(chunksOf('a', '', 'b')))
        .text();
      expect(String(server.requests[0].body)).toBe('ab');
    });

    test.each([
      ['outgrows its length', { 'content-length': 2 }, ['ab', 'cd']],
      ['has a chunk that is no bytes', {}, ['a', {}, 'b']],
      ['has an undefined chunk', {}, ['a', undefined, 'b']],
    ])('that %s never looks whole', async (_, headers, chunks) => {
      const server = await serve();
      const call = build(client(server.url))
        .headers(headers)
        .put(wrap(chunksOf(...chunks)));
      expect((await rejection(call)).name).toBe('NetworkError');
      expect(server.requests).toEqual([]);
    });

    test('that was sent before is refused', async () => {
      const server = await serve();
      const stream = wrap(chunksOf('a'));
      await client(server.url).put(stream).text();
      expect((await rejection(build(client(server.url)).put(stream))).message).toContain('unread');
      expect(server.requests).toHaveLength(1);
    });
  });
});

test('a stream that a mock has not read can still be read after the call', async () => {
  let sent;
  const transport = async (_, { body }) => ((sent = body), new Response());
  await client('http://127.0.0.1')
    .transport(transport)
    .put(new Blob(['cargo']).stream())
    .text();
  expect(await new Response(sent).text()).toBe('cargo');
});

test('an upload goes on under a raw response', async () => {
  const url = await listen(createServer((request, response) => request.pipe(response)));
  async function* slowly() {
    for (const letter of 'rope') yield sleep(10, Buffer.from(letter));
  }
  expect(await (await client(url).put(() => Readable.from(slowly()))).text()).toBe('rope');
});

test("an abort closes a factory's web stream under a transport that wraps fetch", async () => {
  const { url } = await serve();
  const controller = new AbortController();
  let isClosed = false;
  const make = () =>
    new ReadableStream(
      { pull: () => controller.abort(), cancel: () => void (isClosed = true) },
      { highWaterMark: 0 },
    );
  const api = client(url).transport((...all) => fetch(...all));
  expect((await rejection(api.signal(controller.signal).post(make))).name).toBe('AbortError');
  await until(() => isClosed);
});
