import { createServer } from 'node:net';
import { Readable } from 'node:stream';
import { describe, expect, test } from '@jest/globals';
import { progress, redirects, retry } from 'hawser/addons';
import { fullTest, isFull } from '../../support/build.js';
import { listen } from '../../node/transports.js';
import { client, transportName } from '../../support/client.js';
import { rejection, reply, sequence, serve, stall, status, until } from '../../support/server.js';
import { largeSource } from '../large-source.js';
import { expectComplete, recorder } from './reports.js';

const text = 'tøy-'.repeat(40_000);
const bytes = () => new TextEncoder().encode(text);
const size = bytes().length;

function multipart() {
  const form = new FormData();
  form.append('note', 'a\nb');
  form.append('file', new File([text], 'a.txt', { type: 'text/plain' }));
  return form;
}

const kinds = Object.entries({
  text: () => text,
  'short text': () => 'tøy',
  JSON: () => ({ text }),
  Uint8Array: () => bytes().subarray(5),
  DataView: () => new DataView(bytes().buffer, 5),
  ArrayBuffer: () => bytes().buffer,
  Blob: () => new Blob([text], { type: 'a/b' }),
  File: () => new File([text], 'a.txt'),
  URLSearchParams: () => new URLSearchParams({ text }),
  FormData: multipart,
});

const streams = Object.entries({
  'web stream': () => new Blob([text]).stream(),
  'Node stream': () => Readable.from([Buffer.from(text)]),
  async *'generator of text'() {
    yield text;
  },
  async *'generator of ArrayBuffers'() {
    yield bytes().buffer;
  },
  async *'generator of DataViews'() {
    yield new DataView(bytes().buffer);
  },
});

async function watch(handler = reply()) {
  const server = await serve(handler);
  const { reports, listener } = recorder();
  return { server, reports, api: client(server.url).addon(progress()).onUpload(listener) };
}

/** What a server makes of a request, whichever boundary it has. */
async function meaningOf({ headers, body }) {
  const type = headers['content-type'];
  expect(headers['content-length']).toBe(String(body.length));
  if (!type?.startsWith('multipart')) return [type, body.toString('base64')];
  const form: any = await new Response(body, { headers }).formData();
  const file = form.get('file');
  return [form.get('note'), file.name, file.type, await file.text()];
}

describe.each(kinds)('%s', (kind, make) => {
  test('arrives as it would without progress', async () => {
    const { api, server, reports } = await watch();
    await api.post(make()).text();
    await client(server.url).post(make()).text();
    const [watched, plain] = server.requests;
    expect(await meaningOf(watched)).toEqual(await meaningOf(plain));
    // A browser's `fetch` tells nothing of an upload. The size of a form is an estimate there.
    if (!isFull && make() instanceof FormData) {
      const { totalBytes } = reports[0];
      expect(totalBytes / watched.body.length).toBeCloseTo(1, 2);
      expectComplete(reports, totalBytes);
    } else expectComplete(reports, watched.body.length);
    expect(reports.length > 2).toBe(isFull && kind !== 'short text');
  });

  fullTest('survives a retry and a 307, and each attempt is reported', async () => {
    const { api, server, reports } = await watch(
      sequence(status(503), status(307, { location: '/b' }), reply()),
    );
    await api
      .addon(retry({ delay: () => 0 }))
      .put(make())
      .text();
    const [first, ...later] = await Promise.all(server.requests.map(meaningOf));
    expect(later).toEqual([first, first]);
    const second = reports.findIndex(({ percent }) => percent === 1) + 1;
    expectComplete(reports.slice(0, second), server.requests[0].body.length);
    expectComplete(reports.slice(second), server.requests[2].body.length);
  });
});

describe.each(streams)('a %s', (_, make) => {
  fullTest('is counted, with a total of 0', async () => {
    const { api, server, reports } = await watch();
    await api.post(make()).text();
    expect(String(server.requests[0].body) === text).toBe(true);
    expectComplete(reports, size, 0);
  });

  fullTest('from a factory survives a retry and a 307', async () => {
    const { api, server } = await watch(
      sequence(status(503), status(307, { location: '/b' }), reply()),
    );
    await api
      .addon(retry({ delay: () => 0 }), redirects())
      .put(make)
      .text();
    expect(server.requests.map(({ body }) => String(body) === text)).toEqual([true, true, true]);
  });
});

test('a stream takes its total from Content-Length', async () => {
  const { api, reports } = await watch();
  await api
    .headers({ 'content-length': `${size}` })
    .post(new Blob([text]).stream())
    .text();
  expectComplete(reports, size);
});

fullTest('a stream is not sent twice', async () => {
  const { api, server } = await watch();
  const upload = api.body(Readable.from(['a']));
  await upload.post().text();
  expect((await rejection(upload.post())).message).toMatch(/unread/);
  expect(server.requests).toHaveLength(1);
});

test('a chunk that is neither text nor bytes fails the call', async () => {
  const { api, server } = await watch();
  expect((await rejection(api.post(Readable.from([{ a: 1 }])))).name).toBe('NetworkError');
  expect(server.requests).toEqual([]);
});

test('no body, no report', async () => {
  const { api, reports } = await watch();
  await api.post().text();
  expect(reports).toEqual([]);
});

test('catchers and the timeout apply', async () => {
  const { api } = await watch(sequence(status(409), stall()));
  expect(
    await api
      .post(text)
      .conflict(() => 'taken')
      .text(),
  ).toBe('taken');
  expect((await rejection(api.timeout(30).post(text))).name).toBe('TimeoutError');
});

fullTest('an upload waits for the server, and a signal ends it', async () => {
  const url = await listen(createServer({ pauseOnConnect: true }));
  const source = largeSource();
  const { reports, listener } = recorder();
  const controller = new AbortController();
  const api = client(url).addon(progress());
  const failure = rejection(api.onUpload(listener).signal(controller.signal).post(source.chunks));
  try {
    await source.expectStall();
    expect(reports.at(-1).percent).toBe(0);
  } finally {
    controller.abort('stop');
  }
  expect(await failure).toBe('stop');
});

// `fetch` leaves a body's source open on an abort, with or without progress.
if (transportName === 'node') {
  test('an abort destroys a Node stream that is waiting for data', async () => {
    const { api, reports } = await watch();
    const body = new Readable({ read() {} });
    body.push('a');
    const controller = new AbortController();
    const failure = rejection(api.signal(controller.signal).post(body));
    await until(() => reports.at(-1)?.transferredBytes);
    controller.abort('stop');
    expect(await failure).toBe('stop');
    await until(() => body.destroyed, 3000);
  });
}

test('a web stream is not sent twice', async () => {
  const { api, server } = await watch();
  const upload = api.body(new Blob(['a']).stream());
  await upload.post().text();
  expect((await rejection(upload.post())).name).toBe('TypeError');
  expect(server.requests).toHaveLength(1);
});
