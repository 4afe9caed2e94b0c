import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createSecureServer } from 'node:http2';
import { createServer } from 'node:https';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { listen, nodeClient } from '../../node/transports.js';
import { rejection, until } from '../../support/server.js';
import * as h2 from './frames.js';
import { startNginx } from './nginx.js';

const [NO_ERROR, INTERNAL_ERROR, REFUSED_STREAM, CANCEL] = [0, 2, 7, 8];

let nginx;
beforeAll(async () => (nginx = await startNginx()));
afterAll(() => nginx?.stop());

const connect = (url, options = {}) =>
  nodeClient(url, { http2: true, tls: { ca: nginx.ca }, ...options }).timeout(20_000);
const serveFrames = (onFrame) => h2.serveFrames(nginx.serverCertificate, onFrame);
const secure = async (server) => (await listen(server)).replace('http', 'https');
const times = (count, make) =>
  Promise.all(Array.from({ length: count }, (_, index) => make(index)));
const stored = (name) => readFileSync(join(nginx.files, 'dav', name));

async function* part(then) {
  yield 'part';
  await sleep(50);
  await then();
}

describe('an upload that does not finish', () => {
  const ways = [
    ['throws', (api) => api.put(part(() => Promise.reject(new Error('broken'))))],
    ['times out', (api) => api.timeout(500).put(part(() => new Promise(() => {})))],
    ['is too short', (api) => api.headers({ 'content-length': 9 }).put(part(() => {}))],
  ];

  test.each(ways)('and %s never ends its stream', async (_, send) => {
    const { url, frames } = await serveFrames(() => {});
    await rejection(send(connect(url)));
    await until(() => frames.some(({ type }) => type === h2.RST_STREAM));
    expect(frames.filter(({ ends }) => ends)).toEqual([]);
  });

  test.each(ways)("and %s leaves nginx's file as it was", async (_, send) => {
    const api = connect(nginx.secureUrl).url('/dav/kept');
    await api.put('whole').text();
    await rejection(send(api));
    expect(await api.get().text()).toBe('whole');
  });
});

test('large bodies of every kind go up and come down whole', async () => {
  const bytes = randomBytes(12_000_000);
  const api = connect(nginx.secureUrl);
  const bodies = [bytes, new Blob([bytes]), new Blob([bytes]).stream()];
  await times(3, (index) => api.put(bodies[index], `/dav/${index}`).text());
  const copies = await times(3, (index) => api.get(`/dav/${index}`).bytes());
  expect(copies.map((copy) => bytes.equals(copy))).toEqual([true, true, true]);
});

describe('a response', () => {
  test.each([
    ['CANCEL', ({ id, send }) => send(h2.rst(id, CANCEL))],
    ['NO_ERROR', ({ id, send }) => send(h2.rst(id, NO_ERROR))],
    ['REFUSED_STREAM', ({ id, send }) => send(h2.rst(id, REFUSED_STREAM))],
    ['a GOAWAY with an error', ({ id, send }) => send(h2.goaway(id, INTERNAL_ERROR))],
    ['the end of the connection', ({ socket }) => socket.end()],
  ])('that is cut by %s is a NetworkError', async (_, cut) => {
    for (const delay of [false, true]) {
      const { url, frames } = await serveFrames(async (request) => {
        if (request.type !== h2.HEADERS) return;
        request.send(h2.ok(request.id), h2.data(request.id, 'hello'));
        if (delay) await sleep(30);
        cut(request);
      });
      expect((await rejection(connect(url).get().text())).name).toBe('NetworkError');
      expect(frames.filter(({ type }) => type === h2.HEADERS)).toHaveLength(1);
    }
  });

  test.each([
    ['trailers', (id) => [h2.trailers(id)]],
    ['a reset after its end', (id) => [h2.data(id, '', h2.END_STREAM), h2.rst(id, CANCEL)]],
  ])('with %s reaches a slow reader whole', async (_, ending) => {
    const { url } = await serveFrames(async ({ id, type, send }) => {
      if (type !== h2.HEADERS) return;
      await sleep(30);
      send(h2.ok(id), ...Array(20).fill(h2.data(id, 'x'.repeat(10_000))), ...ending(id));
    });
    const { body } = await connect(url).get();
    await sleep(100);
    let size = 0;
    for await (const chunk of body) size += (await sleep(5), chunk.length);
    expect(size).toBe(200_000);
  });

  test('that comes before the upload ends is given', async () => {
    const { url } = await serveFrames(({ id, type, send }) => {
      if (type === h2.HEADERS)
        send(h2.ok(id), h2.data(id, 'early', h2.END_STREAM), h2.rst(id, NO_ERROR));
    });
    expect(await connect(url).post(Buffer.alloc(1_000_000)).text()).toBe('early');
  });
});

describe('a request that the server did not process', () => {
  test('is sent again, with any kind of body, when nginx closes connections', async () => {
    const api = connect(nginx.shortLivedUrl);
    const kinds = [String, (text) => new Blob([text]), (text) => new Blob([text]).stream()];
    await times(150, (index) => api.put(kinds[index % 3](`n${index}`), `/dav/n${index}`).text());
    for (let index = 0; index < 150; index++) expect(String(stored(`n${index}`))).toBe(`n${index}`);
    expect(new Set(await times(40, () => api.post({}).text())).size).toBe(40);
  });

  test.each([NO_ERROR, INTERNAL_ERROR])(
    'is told from one that it did, by GOAWAY %i',
    async (code) => {
      const { url, frames } = await serveFrames(async ({ id, ends, connection, send }) => {
        if (!ends) return;
        if (connection > 1) return send(h2.ok(id), h2.data(id, 'again', h2.END_STREAM));
        if (id === 1) return;
        send(h2.goaway(1, code));
        await sleep(50);
        send(h2.ok(1), h2.data(1, 'first', h2.END_STREAM));
      });
      const api = connect(url);
      const texts = await times(2, (index) =>
        api
          .post(`n${index}`)
          .catcher('NetworkError', () => 'failed')
          .text(),
      );
      expect(texts).toEqual([code ? 'failed' : 'first', 'again']);
      const resent = frames.filter(({ type, connection }) => type === h2.DATA && connection > 1);
      expect(resent.map(({ text }) => text).join('')).toBe('n1');
    },
  );

  test.each([
    ['resets', ({ id, send }) => send(h2.rst(id, REFUSED_STREAM))],
    ['GOAWAYs', ({ send }) => send(h2.goaway(0))],
  ])('fails after six %s', async (_, refuse) => {
    const { url, frames } = await serveFrames(
      (request) => request.type === h2.HEADERS && refuse(request),
    );
    expect((await rejection(connect(url).get())).code).toBe('REFUSED_STREAM');
    expect(frames.filter(({ type }) => type === h2.HEADERS)).toHaveLength(6);
  });
});

test.each([
  [{}, 100, 1],
  [{}, 2, 3],
  [{ connections: 1 }, 6, 1],
])(
  'with %j and %i streams a connection, six calls at once use %i',
  async (options, most, count) => {
    const waiting = [];
    const settings = { maxConcurrentStreams: most };
    const server = createSecureServer(
      { ...nginx.serverCertificate, settings },
      (request, response) => {
        waiting.push(() => response.end(String(request.socket.remotePort)));
        if (waiting.length === 6) for (const answer of waiting) answer();
      },
    );
    const api = connect(await secure(server), options);
    expect(new Set(await times(6, () => api.get().text())).size).toBe(count);
  },
);

test('a DELETE has its body, and headers that HTTP/2 forbids are left out', async () => {
  const server = createSecureServer(nginx.serverCertificate, async (request, response) =>
    response.end(`${request.headers.te} ${await request.toArray()}`),
  );
  const api = connect(await secure(server)).headers({ te: 'gzip', connection: 'keep-alive' });
  expect(await api.body('a').delete().text()).toBe('undefined a');
  expect(await api.headers({ te: 'trailers' }).get().text()).toBe('trailers ');
  expect((await api.head()).status).toBe(200);
});

test('a connection that was opened in vain is closed as an idle one', async () => {
  const options = { ...nginx.serverCertificate, settings: { maxConcurrentStreams: 1 } };
  const server = createSecureServer(options, (_, response) => response.end());
  let [opened, closed] = [0, 0];
  server.on('session', (session) => (opened++, session.on('close', () => closed++)));
  const lookup = (_name, _options, callback) =>
    setTimeout(() => callback(null, [{ address: '127.0.0.1', family: 4 }]), opened * 200);
  const tls = { ca: nginx.ca, lookup, checkServerIdentity() {} };
  const api = connect((await secure(server)).replace('127.0.0.1', 'app.test'), {
    tls,
    keepAlive: 500,
  });
  await times(2, () => api.get().text());
  await until(() => closed === opened);
  expect(opened).toBe(2);
});

test('a connection that has gone silent is replaced', async () => {
  const { url } = await serveFrames(({ id, type, connection, send }) => {
    if (connection > 1 && type === h2.HEADERS) send(h2.ok(id, h2.END_STREAM));
  });
  const api = connect(url, { connections: 1 }).timeout(300);
  await until(() =>
    api
      .get()
      .catcher('TimeoutError', () => false)
      .res(),
  );
  expect((await api.get()).status).toBe(200);
});

test('headers that are too large are not taken for a refusal', async () => {
  const call = connect(nginx.secureUrl)
    .headers({ 'x-a': 'a'.repeat(100_000) })
    .get();
  expect((await rejection(call)).code).toBe('HEADERS_TOO_LARGE');
});

test('a server without HTTP/2 is asked by HTTP/1.1', async () => {
  const server = createServer(nginx.serverCertificate, (request, response) =>
    request.pipe(response),
  );
  const api = connect(await secure(server));
  const texts = await times(3, (index) => api.post(new Blob([`n${index}`]).stream()).text());
  expect(texts).toEqual(['n0', 'n1', 'n2']);
});

test('an idle connection lets the process end, and close() resolves', async () => {
  const script = `
    const make = () => require('hawser/node').nodeTransport({ http2: true, keepAlive: 600000, tls: { ca: process.env.CA } });
    const ask = (transport) => require('hawser').hawser('${nginx.secureUrl}').transport(transport).get('/about').json();
    const [kept, closed] = [make(), make()];
    ask(kept).then(() => ask(kept)).then(() => ask(closed)).then(closed.close).then(() => console.log('done'));
  `;
  const options = { env: { CA: nginx.ca }, timeout: 20_000 };
  expect((await promisify(execFile)(process.execPath, ['-e', script], options)).stdout).toBe(
    'done\n',
  );
});
