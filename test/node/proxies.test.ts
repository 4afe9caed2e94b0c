import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { afterEach, beforeEach, expect, test } from '@jest/globals';
import { nodeTransport } from 'hawser/node';
import { printedBy } from '../support/child.js';
import { rejection, reply, serve, until } from '../support/server.js';
import { listen, nodeClient } from './transports.js';

const original = process.env;
beforeEach(() => void (process.env = {}));
afterEach(() => void (process.env = original));

async function routeUnder(variablesFor) {
  const [proxy, server] = [await serve(reply('proxy')), await serve(reply('direct'))];
  process.env = variablesFor(new URL(proxy.url).host, new URL(server.url).port);
  return nodeClient(server.url, { proxy: true }).get().text();
}

test.each([
  [(host) => ({ http_proxy: host }), 'proxy'],
  [(host) => ({ ALL_PROXY: `http://${host}/` }), 'proxy'],
  [(host) => ({ http_proxy: '', all_proxy: host }), 'proxy'],
  [(host) => ({ HTTPS_PROXY: host }), 'direct'],
  [(host, port) => ({ http_proxy: host, no_proxy: `127.0.0.1:${port}` }), 'direct'],
])('the variables %s lead to: %s', async (variablesFor, route) => {
  expect(await routeUnder(variablesFor)).toBe(route);
});

test.each([
  ['*', 'direct'],
  ['a.test, 127.0.0.0/8', 'direct'],
  ['::1 127.0.0.1', 'direct'],
  ['127.0.0.2/31,::1/128,127.0.0.1:1,0.1,1/99', 'proxy'],
])('NO_PROXY=%s leads to: %s', async (NO_PROXY, route) => {
  expect(await routeUnder((host) => ({ http_proxy: host, NO_PROXY }))).toBe(route);
});

test.each([
  ['ada:p%40ss%3A', 'ada:p@ss:'],
  ['ada:p@ss', 'ada:p@ss'],
  ['token', 'token:'],
  [':key', ':key'],
  ['ada:100%', 'ada:100%'],
  ['zoë:é', 'zoë:é'],
])('the credentials %s are sent to the proxy', async (given, sent) => {
  const proxy = await serve();
  await nodeClient('http://app.test/a?b', { proxy: `${given}@${new URL(proxy.url).host}` }).get();
  const [{ url, headers }] = proxy.requests;
  expect([url, headers.host]).toEqual(['http://app.test/a?b', 'app.test']);
  expect(headers['proxy-authorization']).toBe(`Basic ${Buffer.from(sent).toString('base64')}`);
});

test.each(['http://ada:hunter/2@host:1', 'ada:1#hunter@host:1'])(
  '%s is refused unseen',
  (proxy) => {
    expect(() => nodeTransport({ proxy })).toThrow(/^(?!.*hunter).*percent-encoded/);
  },
);

test.each([
  ['hangs up', (socket) => socket.destroy(), 'PROXY_REFUSED'],
  ['refuses', (socket) => socket.write('HTTP/1.1 403 No\r\n\r\n'), 'PROXY_REFUSED'],
  ['is silent', () => {}, 'UND_ERR_CONNECT_TIMEOUT'],
])('a proxy that %s is dialled once', async (_, answer, code) => {
  let dials = 0;
  const proxy = await listen(
    createServer((socket) => socket.once('data', () => (dials++, answer(socket)))),
  );
  const error = await rejection(
    nodeClient('https://app.test', { proxy, connectTimeout: 500 }).get(),
  );
  expect([error.code, dials]).toEqual([code, 1]);
});

/** A SOCKS5 proxy that takes any password, and notes what it is told. */
function socksProxy(told) {
  return createServer(async (socket) => {
    const answer = async (...bytes) => {
      told.push((await once(socket, 'data'))[0]);
      socket.write(Buffer.from(bytes));
    };
    await answer(5, 2);
    await answer(1, 0);
    await answer(5, 0, 0, 1, 0, 0, 0, 0, 0, 0);
    const upstream = connect(told[2].readUInt16BE(told[2].length - 2), '127.0.0.1');
    socket.pipe(upstream.on('error', () => {})).pipe(socket);
  });
}

test('a SOCKS proxy gets the decoded password and the name', async () => {
  const told = [];
  const { url } = await serve(reply('ok'));
  const proxy = (await listen(socksProxy(told))).replace('http://', 'socks5h://u:p%40s=@');
  const api = nodeClient(url.replace('127.0.0.1', 'app.test'), { proxy });
  expect(await api.get().text()).toBe('ok');
  expect(String(told[1])).toBe('\x01\x01u\x04p@s=');
  expect(String(told[2])).toContain('\x08app.test');
});

test.each([
  ['::1', '00000000000000000000000000000001'],
  ['2001:db8::a:1', '20010db80000000000000000000a0001'],
  ['2001:db8::', '20010db8000000000000000000000000'],
])('a SOCKS proxy gets %s as an address', async (address, bytes) => {
  const told = [];
  const { url } = await serve(reply('ok'));
  const proxy = (await listen(socksProxy(told))).replace('http://', 'socks5://u:p@');
  await nodeClient(url.replace('127.0.0.1', `[${address}]`), { proxy })
    .get()
    .text();
  expect(told[2].subarray(3, -2).toString('hex')).toBe(`04${bytes}`);
});

test('a SOCKS proxy that stalls is left after connectTimeout', async () => {
  let isClosed = false;
  const server = createServer((socket) => socket.resume().on('close', () => (isClosed = true)));
  const proxy = (await listen(server)).replace('http', 'socks5');
  const call = nodeClient('http://app.test', { proxy, connectTimeout: 100 }).get();
  expect((await rejection(call)).code).toBe('UND_ERR_CONNECT_TIMEOUT');
  await until(() => isClosed);
});

test.each([false, true])(
  'close() ends a handshake that nobody waits for (http2: %s)',
  async (http2) => {
    const url = (await listen(createServer((socket) => socket.resume()))).replace('http', 'https');
    const transport = nodeTransport({ http2, connectTimeout: 600_000 });
    const call = nodeClient(url).transport(transport).timeout(50).get();
    expect((await rejection(call)).name).toBe('TimeoutError');
    await expect(transport.close()).resolves.toBeUndefined();
  },
);

test('making and using a transport sets no global dispatcher', async () => {
  process.env = original;
  const { url } = await serve();
  const symbols = await printedBy(`
    import { nodeTransport } from 'hawser/node';
    const list = () => Object.getOwnPropertySymbols(globalThis).map((key) => [String(key), globalThis[key]]);
    new Response();
    const before = new Map(list());
    await client('${url}').transport(nodeTransport()).get().text();
    print(list().filter(([name, value]) => before.get(name) !== value).map(([name]) => name));
  `);
  expect(symbols).toEqual([]);
});
