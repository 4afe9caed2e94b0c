import { pipeline } from 'node:stream/promises';
import { describe, expect, test } from '@jest/globals';
import { limit, progress, resume, retry } from 'hawser/addons';
import { client } from '../../support/client.js';
import {
  rejection,
  reply,
  reset,
  sequence,
  serve,
  stall,
  stallBody,
  status,
  until,
} from '../../support/server.js';
import { largeSource } from '../large-source.js';
import { expectComplete, recorder } from '../progress/reports.js';
import { ETAG, file, TEXT } from './file.js';

const connect = (server, options = {}) =>
  client(server.url).addon(resume({ delay: 0, ...options }));
const readers: [string, (call) => Promise<string>][] = [
  ['a reader', (call) => call.text()],
  ['a raw response', async (call) => (await call).text()],
];

describe.each(readers)('%s', (_, read) => {
  test('sees one body, asked for with Range and If-Range', async () => {
    const server = await serve(file(10));
    expect(await read(connect(server, { limit: 1 }).auth('key').get())).toBe(TEXT);
    expect(
      server.requests.map(({ headers }) => [
        headers.range,
        headers['if-range'],
        headers.authorization,
      ]),
    ).toEqual([
      [undefined, undefined, 'key'],
      ['bytes=10-', '"1"', 'key'],
      ['bytes=20-', '"1"', 'key'],
    ]);
  });

  test.each([
    ['the wait', status(503)],
    ['the request', stall()],
    ['the rest', stallBody('k', 206, { ...ETAG, 'content-range': 'bytes 10-25/26' })],
  ])('is stopped by a signal during %s', async (_, handler) => {
    const server = await serve(sequence(file(10), handler));
    const controller = new AbortController();
    const failure = rejection(
      read(connect(server, { delay: 30_000 }).signal(controller.signal).get()),
    );
    await until(() => server.requests[1]);
    const reason = new Error('stop');
    controller.abort(reason);
    expect(await failure).toBe(reason);
    await until(() => server.requests[1].closed);
    expect(server.requests).toHaveLength(2);
  });

  test('works with retry, limit and progress in every order', async () => {
    const factories = [
      () => resume({ delay: 0 }),
      () => retry({ delay: () => 0 }),
      () => limit({ concurrency: 1 }),
      progress,
    ];
    const orders = (items) =>
      items.length
        ? items.flatMap((item) =>
            orders(items.filter((other) => other !== item)).map((rest) => [item, ...rest]),
          )
        : [[]];
    for (const order of orders(factories)) {
      const server = await serve(sequence(status(503), file(10), status(503), file(10)));
      const { reports, listener } = recorder();
      const api: any = client(server.url).addon(...order.map((make) => make()));
      expect(await read(api.onDownload(listener).get())).toBe(TEXT);
      expect(server.requests).toHaveLength(5);
      expectComplete(reports, TEXT.length);
    }
  });
});

test('an old Last-Modified stands in for an ETag', async () => {
  const date = new Date(0).toUTCString();
  const server = await serve(file(20, { 'last-modified': date }));
  expect(await connect(server).get().text()).toBe(TEXT);
  expect(server.requests[1].headers['if-range']).toBe(date);
});

test("the caller's own range is continued", async () => {
  const server = await serve(file(5));
  expect(await connect(server).headers({ range: 'bytes=2-9' }).get().text()).toBe('cdefghij');
  expect(server.requests[1].headers.range).toBe('bytes=7-9');
});

test('a short range is followed by another', async () => {
  const short = reply('kl', 206, { ...ETAG, 'content-range': 'bytes 10-11/26' });
  const server = await serve(sequence(file(10), short, file()));
  expect(await connect(server).get().text()).toBe(TEXT);
});

test('a chunked body that is cut after its last byte is whole', async () => {
  const server = await serve(
    sequence(
      (_, response) => response.writeHead(200, ETAG).write(TEXT, () => response.socket.end()),
      status(416, { 'content-range': 'bytes */26' }),
    ),
  );
  expect(await connect(server).get().text()).toBe(TEXT);
});

test('network errors and passing statuses are tried again', async () => {
  const server = await serve(sequence(file(10), reset(), status(429), file()));
  expect(await connect(server).get().text()).toBe(TEXT);
});

test('the response keeps its status, url and redirected', async () => {
  const server = await serve(sequence(status(302, { location: '/b' }), file(20)));
  const response = await connect(server).get();
  expect(await response.text()).toBe(TEXT);
  expect([response.status, response.url, response.redirected]).toEqual([
    200,
    `${server.url}/b`,
    true,
  ]);
});

test('the timeout and maxBytes cover all the parts', async () => {
  const stalled = await serve(sequence(file(10), stall()));
  expect(
    await connect(stalled)
      .timeout(150)
      .get()
      .timedOut(() => 'late')
      .text(),
  ).toBe('late');
  await until(() => stalled.requests.every(({ closed }) => closed));
  const error = await rejection(
    connect(await serve(file(10)))
      .maxBytes(25)
      .get()
      .text(),
  );
  expect(error.name).toBe('TooLargeError');
});

test('the rest waits for its reader, and a cancel closes it', async () => {
  const source = largeSource();
  const range = `bytes 10-${source.size + 9}/${source.size + 10}`;
  const server = await serve(
    sequence(file(10, { ...ETAG, 'content-length': source.size + 10 }), (_, response) =>
      pipeline(source.chunks, response.writeHead(206, { ...ETAG, 'content-range': range })).catch(
        () => {},
      ),
    ),
  );
  const reader = (await connect(server).get()).body.getReader();
  for (let size = 0; size <= 10;) size += (await reader.read()).value.length;
  await source.expectStall();
  await reader.cancel();
  await until(() => server.requests[1].aborted);
  expect(server.requests).toHaveLength(2);
});

test('parts that name no total are followed until the server says that there is no more', async () => {
  const server = await serve(
    sequence(
      (_, response) => response.writeHead(200, ETAG).write('ab', () => response.socket.end()),
      reply('cd', 206, { 'content-range': 'bytes 2-3/*', ...ETAG }),
      reply('ef', 206, { 'content-range': 'bytes 4-5/*', ...ETAG }),
      status(416, { 'content-range': 'bytes */6' }),
    ),
  );
  expect(await connect(server).get().text()).toBe('abcdef');
});

test('the whole file is a fine answer to a cut before the first byte', async () => {
  const server = await serve(sequence(file(0), reply(TEXT, 200, ETAG)));
  expect(await connect(server).get().text()).toBe(TEXT);
});
