import { createServer } from 'node:http';
import net from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, describe, expect, jest, test } from '@jest/globals';
import { hawser } from 'hawser';
import { breaker, breakerStats, idleTimeout, replicas } from 'hawser/addons';
import { times } from '../addons/held.js';
import { quickRetry } from '../addons/script.js';
import { rejection, reply, serve, stall } from '../support/server.js';
import { block, listen, nodeClient, serveTls } from './transports.js';

afterEach(() => jest.restoreAllMocks());

const answering =
  (...addresses) =>
  (_name, _options, done) =>
    done(
      null,
      addresses.map((address) => ({ address, family: 4 })),
    );
const named = (url) => url.replace('127.0.0.1', 'app.test');

describe('a host with several addresses', () => {
  /** Each address is reached after its delay. The server listens on 127.0.0.1, so any other refuses. */
  function delayConnections(delays) {
    const sockets = [];
    jest.spyOn(net, 'connect').mockImplementation((options) => {
      const socket = new net.Socket();
      const connect = () => socket.destroyed || socket.connect(options);
      if (options.host in delays) setTimeout(connect, delays[options.host]);
      sockets.push(socket);
      return socket;
    });
    return sockets;
  }

  test.each([
    [
      'is slow, and the other refuses',
      ['127.0.0.1', '127.0.0.2'],
      { '127.0.0.1': 700, '127.0.0.2': 0 },
    ],
    ['is slow, and the other is silent', ['127.0.0.1', '127.0.0.2'], { '127.0.0.1': 700 }],
    ['comes after a silent one', ['127.0.0.2', '127.0.0.1'], { '127.0.0.1': 0 }],
  ])('is reached if the good one %s', async (_, addresses, delays) => {
    const { url } = await serve(reply('ok'));
    const sockets = delayConnections(delays);
    expect(
      await nodeClient(named(url), { lookup: answering(...addresses) })
        .get()
        .text(),
    ).toBe('ok');
    expect(sockets.filter(({ destroyed }) => !destroyed)).toHaveLength(1);
  });

  test.each([
    ['refuse', { '127.0.0.2': 0, '127.0.0.3': 0 }, 'ECONNREFUSED'],
    ['are silent', {}, 'UND_ERR_CONNECT_TIMEOUT'],
  ])('fails once if all %s', async (_, delays, code) => {
    const { url } = await serve();
    const sockets = delayConnections(delays);
    const lookup = answering('127.0.0.2', '127.0.0.3');
    const error = await rejection(
      nodeClient(named(url), { lookup, connectTimeout: 600 }).post('a'),
    );
    expect([error.code, error.wasSent]).toEqual([code, false]);
    expect(sockets.map(({ destroyed }) => destroyed)).toEqual([true, true]);
  });
});

describe.each([{}, { allowAddress: () => true }, { http2: true }])('with %j', (options) => {
  test.each([
    ['gives no address', answering()],
    ['gives nothing', (_name, _options, done) => setImmediate(done)],
    ['gives nonsense', (_name, _options, done) => setImmediate(done, null, [null, { address: 7 }])],
    ['fails with text', (_name, _options, done) => setImmediate(done, 'no')],
    ['throws', () => JSON.parse('{')],
    ['rejects', () => Promise.reject()],
    ['never answers', () => {}],
  ])('a lookup that %s is a NetworkError', async (_, lookup) => {
    const api = nodeClient('https://app.test', { ...options, lookup, connectTimeout: 50 });
    expect((await rejection(api.get())).name).toBe('NetworkError');
  });
});

test('a lookup may answer with one address, and more than once', async () => {
  const { url } = await serve(reply('ok'));
  const lookup = (_name, _options, done) => times(2, () => done(null, '127.0.0.1', 4));
  expect(await nodeClient(named(url), { lookup }).get().text()).toBe('ok');
});

test.each([
  ['over fetch', (url) => hawser(url)],
  ['over HTTP/1.1', (url) => nodeClient(url, {})],
  ['over HTTP/2', (url) => nodeClient(url, { http2: true })],
  [
    'by a check that throws',
    (url, ca) => nodeClient(url, { tls: { ca, checkServerIdentity: () => JSON.parse('{') } }),
  ],
])('a certificate that is refused %s costs one handshake under retry()', async (_, clientOf) => {
  const server = await serveTls(() => {});
  const error = await rejection(clientOf(server.url, server.ca).addon(quickRetry()).get());
  expect([error.name, server.connections]).toEqual(['NetworkError', 1]);
});

test('TLS to a plain port, a loop of redirects and a barred port are not retried either', async () => {
  const { url } = await serve(reply('', 302, { location: '/' }));
  for (const base of [url.replace('http', 'https'), url, 'http://127.0.0.1:1']) {
    const error = await rejection(hawser(base).addon(quickRetry()).get());
    expect([error.name, error.attempts]).toEqual(['NetworkError', 1]);
  }
});

test.each([
  ['with its answer', 0],
  ['a moment later', 5],
])('a SOCKS proxy that sends a byte too many %s is dialled once', async (_, delay) => {
  let dials = 0;
  const granted = [5, 0, 0, 1, 0, 0, 0, 0, 0, 0];
  const server = net.createServer((socket) => {
    dials++;
    socket.once('data', () => {
      socket.write(Buffer.from([5, 0]));
      socket.once('data', () => {
        socket.write(Buffer.from(delay ? granted : [...granted, 0]));
        if (delay) setTimeout(() => socket.write(Buffer.from([0])), delay);
      });
    });
  });
  const proxy = (await listen(server)).replace('http', 'socks5');
  expect((await rejection(nodeClient('http://app.test', { proxy }).get())).name).toBe(
    'NetworkError',
  );
  await sleep(100);
  expect(dials).toBe(1);
});

describe.each([false, true])('with http2: %s', (http2) => {
  async function pair(options, handler = (_, response) => response.end('ok'), settings = {}) {
    const server = await serveTls(handler, { settings });
    return { server, api: nodeClient(server.url, { http2, tls: { ca: server.ca }, ...options }) };
  }

  test('an old connection takes no new request, and finishes the one that it has', async () => {
    const { server, api } = await pair(
      { connectionLifetime: 400, connections: 1 },
      ({ url }, response) => setTimeout(() => response.end('ok'), url === '/slow' ? 500 : 0),
    );
    await api.get().text();
    expect(await api.get('/slow').text()).toBe('ok');
    expect(server.connections).toBe(1);
    await api.get().text();
    expect(server.connections).toBe(2);
  });

  test('the shortest lifetime still lets each call through', async () => {
    const { api } = await pair({ connectionLifetime: 1, connections: 1 });
    expect(await Promise.all(times(5, () => api.get().text()))).toEqual(times(5, () => 'ok'));
  });

  test('the wait for a connection counts neither as silence nor against the server', async () => {
    const slow = (_, response) => setTimeout(() => response.end('ok'), 100);
    const { api } = await pair({ connections: 1 }, slow, { maxConcurrentStreams: 1 });
    const breaking = breaker({ threshold: 1, minimumRequests: 1 });
    const watched = api.addon(idleTimeout(600), breaking);
    await api.get().text();
    const calls = times(10, () => watched.get().text());
    await sleep(20);
    expect((await rejection(watched.timeout(200).get())).wasSent).toBe(false);
    expect(await Promise.all(calls)).toEqual(times(10, () => 'ok'));
    expect(breakerStats(breaking)).toMatchObject([{ state: 'closed', failures: 0 }]);
  });
});

test('a name that moves is followed under steady load', async () => {
  const [first, second] = [
    await serve(reply('old')),
    createServer((_, response) => response.end('new')),
  ];
  await new Promise((resolve) =>
    second.listen(Number(new URL(first.url).port), '127.0.0.2', resolve),
  );
  let address = '127.0.0.1';
  const lookup = (_name, _options, done) => done(null, address, 4);
  const api = nodeClient(named(first.url), { lookup, connectionLifetime: 200 });
  const answers = [await api.get().text()];
  address = '127.0.0.2';
  for (let call = 0; call < 15; call++) answers.push(await sleep(20).then(() => api.get().text()));
  second.close().closeAllConnections();
  expect([answers[0], answers.at(-1)]).toEqual(['old', 'new']);
});

test.each([
  ['keepAlive', { keepAlive: 100 }, {}, 150],
  ["the server's hint", { keepAlive: 60_000 }, { 'keep-alive': 'timeout=3' }, 2100],
])(
  'a connection is not used after the process was blocked past %s',
  async (_, options, hint, pause) => {
    const server = await serve(reply('ok', 200, { connection: 'keep-alive', ...hint }));
    const api = nodeClient(server.url, options);
    await api.get().text();
    await sleep(10);
    // As behind a NAT that has forgotten it: nothing shows until a request is sent.
    for (const socket of server.sockets)
      socket.prependListener('data', () => socket.resetAndDestroy());
    block(pause);
    expect(await api.post('cargo').text()).toBe('ok');
  },
);

test('calls that wait for a connection to a server that has failed go to its replica', async () => {
  const [hung, well] = [await serve(stall()), await serve(reply('ok'))];
  const api = nodeClient(hung.url, { connections: 2 }).addon(
    replicas([hung.url, well.url]),
    idleTimeout(500),
  );
  expect(await Promise.all(times(20, () => api.get().text()))).toEqual(times(20, () => 'ok'));
  expect(hung.requests).toHaveLength(2);
});

test('calls that wait for a connection are not sent once their circuit is open', async () => {
  const hung = await serve(stall());
  const api = nodeClient(hung.url, { connections: 1 }).addon(
    breaker({ threshold: 1, minimumRequests: 1 }),
    idleTimeout(300),
  );
  const [, ...errors] = await Promise.all(times(5, () => rejection(api.post('cargo'))));
  expect(errors.map(({ name, wasSent }) => [name, wasSent])).toEqual(
    times(4, () => ['CircuitOpenError', false]),
  );
  expect(hung.requests).toHaveLength(1);
});

test('a lookup may give a promise of its answer', async () => {
  const { url } = await serve(reply('ok'));
  const lookup = async () => [{ address: '127.0.0.1', family: 4 }];
  expect(await nodeClient(named(url), { lookup }).get().text()).toBe('ok');
});
