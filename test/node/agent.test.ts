import { Agent, createServer } from 'node:http';
import { Agent as HttpsAgent } from 'node:https';
import { connect, createServer as createTcpServer } from 'node:net';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { afterEach, describe, expect, test } from '@jest/globals';
import { hawser } from 'hawser';
import { cache, idleTimeout, retry, timing } from 'hawser/addons';
import { agentTransport, nodeTransport } from 'hawser/node';
import { HttpProxyAgent, HttpsProxyAgent } from 'hpagent';
import { Agent as UndiciAgent } from 'undici';
import { held, times } from '../addons/held.js';
import { printedBy } from '../support/child.js';
import { rejection, reply, serve, stall, until } from '../support/server.js';
import { block, listen, serveTls } from './transports.js';

const agents = [];
const kept = (agent) => (agents.push(agent), agent);
afterEach(() => agents.splice(0).forEach((agent) => agent.destroy()));

const through = (url, options?) => hawser(url).transport(agentTransport(options));

async function tunnelProxy(status = 200) {
  const asked = [];
  const server = createServer().on('connect', ({ url, headers }, socket) => {
    asked.push([url, headers['proxy-authorization']]);
    socket.write(`HTTP/1.1 ${status} So\r\n\r\n`);
    if (status !== 200) return;
    const onward = connect(Number(url.split(':')[1]), '127.0.0.1').on('error', () => {});
    socket
      .on('close', () => onward.destroy())
      .pipe(onward)
      .pipe(socket);
  });
  return { asked, url: (await listen(server)).replace('//', '//ada:secret@') };
}

describe('with hpagent', () => {
  test('a call and its redirect to HTTPS both go through the proxy', async () => {
    const secure = await serveTls((_, response) => response.end('there'));
    const plain = await serve(reply('', 302, { location: secure.url }));
    const { url: proxy, asked } = await tunnelProxy();
    const api = through(plain.url, {
      http: kept(new HttpProxyAgent({ proxy })),
      https: kept(new HttpsProxyAgent({ proxy, ca: secure.ca })),
    });
    expect(await api.get().text()).toBe('there');
    const login = `Basic ${btoa('ada:secret')}`;
    expect(asked).toEqual([plain, secure].map(({ url }) => [new URL(url).host, login]));
  });

  test('a refused tunnel is a NetworkError, and nothing goes round the proxy', async () => {
    const server = await serve();
    const { url: proxy } = await tunnelProxy(407);
    const api = through(server.url, { http: kept(new HttpProxyAgent({ proxy })) });
    expect((await rejection(api.get())).name).toBe('NetworkError');
    expect(server.requests).toEqual([]);
  });
});

test('nock sees, matches and answers the requests, and can bar the network', async () => {
  const server = await serve();
  const results = await printedBy(`
    import { Readable } from 'node:stream';
    import { gzipSync } from 'node:zlib';
    import { agentTransport } from 'hawser/node';
    import nock from 'nock';
    const transport = agentTransport();
    const api = client('https://api.test').transport(transport);
    nock.disableNetConnect();
    nock('https://api.test', { reqheaders: { authorization: 'abc' } })
      .post('/ships', { name: 'Zoë' }).query({ v: 2 }).reply(201, { id: 7 })
      .put('/cargo', 'ab').reply(200, gzipSync('stowed'), { 'content-encoding': 'gzip' })
      .get('/broken').replyWithError('Broken')
      .get('/slow').delay(500).reply(200);
    const signed = api.auth('abc');
    const nameOf = (call) => call.catch(({ name }) => name);
    print([
      await signed.url('/ships').query({ v: 2 }).post({ name: 'Zoë' }).json(),
      await signed.url('/cargo').put(Readable.from(['a', 'b'])).text(),
      await nameOf(signed.get('/broken')),
      await nameOf(signed.timeout(50).get('/slow')),
      await nameOf(api.base('${server.url}').get()),
    ]);
  `);
  expect(results).toEqual([{ id: 7 }, 'stowed', 'NetworkError', 'TimeoutError', 'NetworkError']);
  expect(server.requests).toEqual([]);
});

test("the agent's certificates are used, and its connection is kept", async () => {
  const server = await serveTls((_, response) => response.end('ok'));
  const phases = [];
  const api = through(server.url, {
    https: kept(new HttpsAgent({ ca: server.ca, keepAlive: true })),
  }).addon(timing(({ attempts }) => phases.push(Object.keys(attempts[0].phases))));
  for (let call = 0; call < 2; call++) expect(await api.get().text()).toBe('ok');
  expect(server.connections).toBe(1);
  expect(phases).toEqual([
    ['wait', 'connect', 'tls', 'firstByte'],
    ['wait', 'firstByte'],
  ]);
  expect((await rejection(through(server.url).addon(retry()).get())).attempts).toBe(1);
});

test.each(['GET', 'DELETE', 'POST'])('the body of a %s is framed', async (method) => {
  const server = await serve();
  for (const body of ['é', Readable.from(['é']), new Blob(['é'])])
    await through(server.url).headers({ 'x-name': 'é' }).body(body).send(method).text();
  expect(server.requests.map(({ body, headers }) => [`${body}`, headers['x-name']])).toEqual(
    times(3, () => ['é', 'é']),
  );
});

test('a header that the server repeats keeps all its values', async () => {
  const head = 'HTTP/1.1 200 OK\r\netag: a\r\netag: b\r\n__proto__: c\r\ncontent-length: 0\r\n\r\n';
  const url = await listen(
    createTcpServer((socket) => socket.once('data', () => socket.end(head))),
  );
  const { headers } = await through(url).get();
  expect([headers.get('etag'), headers.get('__proto__')]).toEqual(['a, b', 'c']);
});

test('the wait for a free socket is no silence, and a call can leave that queue', async () => {
  const server = await held();
  const api = through(server.url, { http: kept(new Agent({ maxSockets: 1, keepAlive: true })) });
  const first = api.get('/first').text();
  await server.arrived(1);
  const second = api.addon(idleTimeout(300)).get('/second').text();
  await rejection(api.timeout(600).url('/late').post('cargo'));
  for (const index of [0, 1]) await server.answer(index);
  await Promise.all([first, second]);
  expect(server.paths()).toEqual(['/first', '/second']);
});

test("the agent's own timeout ends a silent request", async () => {
  const { url } = await serve(stall());
  const error = await rejection(through(url, { http: kept(new Agent({ timeout: 50 })) }).get());
  expect(error.code).toBe('UND_ERR_HEADERS_TIMEOUT');
});

test('a socket whose time ran out while the process was blocked is not used', async () => {
  const server = await serve(
    reply('ok', 200, { connection: 'keep-alive', 'keep-alive': 'timeout=2' }),
  );
  const http = kept(new Agent({ keepAlive: true }));
  const api = through(server.url, { http });
  await api.get().text();
  await until(() => Object.keys(http.freeSockets).length);
  for (const socket of server.sockets) socket.destroy();
  block(1100);
  expect(await api.post('cargo').text()).toBe('ok');
  expect(server.requests).toHaveLength(2);
});

test('two agents share nothing in a cache, unless they have one identity', async () => {
  const server = await serve(
    reply(gzipSync('ok'), 200, { 'cache-control': 'max-age=60', 'content-encoding': 'gzip' }),
  );
  const store = new Map();
  const read = (identity?) =>
    through(server.url, { http: kept(new Agent()), identity })
      .addon(cache({ store }))
      .get()
      .text();
  for (const identity of [undefined, undefined, 'ada', 'ada'])
    expect(await read(identity)).toBe('ok');
  expect(server.requests).toHaveLength(3);
});

test("undici's Agent is refused, with the transport that takes it", () => {
  expect(() => agentTransport({ https: new UndiciAgent() })).toThrow(/nodeTransport/);
});

test.each([
  ['fetch', undefined],
  ['nodeTransport', nodeTransport()],
  ['agentTransport', agentTransport()],
])('%s refuses an agent or a proxy among the options, and sends nothing', async (_, transport) => {
  const server = await serve();
  const api = (transport ? hawser(server.url).transport(transport) : hawser(server.url)).addon(
    retry(),
  );
  for (const name of ['agent', 'httpsAgent', 'proxy']) {
    const error = await rejection((async () => api.options({ [name]: new Agent() }).get())());
    expect(String(error)).toMatch(new RegExp(`^TypeError: The option "${name}".*Transport\\(`));
  }
  expect(server.requests).toEqual([]);
});

test('a transport of the user gets the option agent', async () => {
  const agent = new Agent();
  const api = hawser('http://app.test').transport(async (_, init) =>
    Response.json(init.agent === agent),
  );
  expect(await api.options({ agent }).get().json()).toBe(true);
});

test.each([
  [nodeTransport(), { next: { revalidate: 1 } }],
  [agentTransport(), { next: { revalidate: 1 } }],
  [agentTransport(), { dispatcher: new UndiciAgent() }],
])('an option that the transport would go round is refused: %#', async (transport, options) => {
  const server = await serve();
  const error = await rejection(hawser(server.url).transport(transport).options(options).get());
  expect([error.name, server.requests]).toEqual(['TypeError', []]);
});
