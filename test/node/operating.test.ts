import dns from 'node:dns';
import { createSecureServer } from 'node:http2';
import { describe, expect, test } from '@jest/globals';
import { hawser } from 'hawser';
import {
  breaker,
  breakerStats,
  cache,
  dedupe,
  events,
  lines,
  resume,
  timing,
  toCurl,
} from 'hawser/addons';
import { nodeTransport, transportStats } from 'hawser/node';
import { Agent } from 'undici';
import { quickRetry } from '../addons/script.js';
import { all } from '../addons/streams/reading.js';
import { makeCertificate } from '../support/certificate.mjs';
import { rejection, reply, serve, stall, stallBody, until } from '../support/server.js';
import { listen, nodeClient } from './transports.js';

const certificate = makeCertificate();
const lookup = (_, options, callback) => dns.lookup('127.0.0.1', options, callback);

describe.each([false, true])('over TLS, with http2: %s', (http2) => {
  async function connect(handler, options = {}) {
    const url = (
      await listen(createSecureServer({ ...certificate, allowHTTP1: true }, handler))
    ).replace('http:', 'https:');
    const tls = { ca: certificate.cert, checkServerIdentity() {} };
    const transport = nodeTransport({ http2, tls, lookup, ...options });
    const origin = url.replace('127.0.0.1', 'app.test');
    return { transport, origin, api: hawser(origin).transport(transport) };
  }

  test('lookup and localAddress work together with allowAddress', async () => {
    const handler = ({ socket, httpVersion }, response) =>
      response.end(`${socket.remoteAddress} ${httpVersion}`);
    const allowAddress = (address) => address === '127.0.0.1';
    const { api } = await connect(handler, { localAddress: '127.0.0.2', allowAddress });
    expect(await api.get().text()).toBe(`127.0.0.2 ${http2 ? '2.0' : '1.1'}`);
    const guarded = await connect(handler, { allowAddress: () => false });
    expect(await rejection(guarded.api.get())).toMatchObject({
      code: 'ADDRESS_BLOCKED',
      wasSent: false,
    });
  });

  test('a timing has the phases and the address', async () => {
    const { api } = await connect((_, response) => response.end(), { connections: 1 });
    const attempts = [];
    const timed = api.addon(timing((report) => attempts.push(...report.attempts)));
    for (let call = 0; call < 2; call++) await timed.get().text();
    expect(
      attempts.map(({ phases, address }) => [Object.keys(phases).sort().join(), address]),
    ).toEqual([
      ['connect,dns,firstByte,tls,wait', '127.0.0.1'],
      ['firstByte,wait', '127.0.0.1'],
    ]);
    const [{ phases, duration }] = attempts;
    expect(Object.values(phases).reduce((sum, ms) => sum + ms)).toBeLessThanOrEqual(duration);
  });

  test('a GET can have a body, and is then neither cached nor shared', async () => {
    const { api } = await connect((request, response) => {
      response.setHeader('cache-control', 'max-age=60');
      request.pipe(response);
    });
    const search = (query) => api.addon(cache(), dedupe()).body({ query }).get().json();
    expect([...(await Promise.all([search('a'), search('b')])), await search('c')]).toEqual([
      { query: 'a' },
      { query: 'b' },
      { query: 'c' },
    ]);
  });

  test('close({ timeout }) cuts an event stream and a call, which are not tried again', async () => {
    let arrived = 0;
    const { api, transport, origin } = await connect(({ url }, response) => {
      arrived++;
      if (url === '/events')
        response.writeHead(200, { 'content-type': 'text/event-stream' }).write('data: a\n\n');
    });
    const breaking = breaker({ threshold: 1, minimumRequests: 1 });
    const stacked = api.addon(events(), lines(), quickRetry(), breaking);
    const failures = [
      rejection(all(stacked.get('/events').events({ reconnect: true }))),
      rejection(stacked.get().text()),
    ];
    await until(() => arrived === 2);
    expect(transportStats(transport)).toEqual([
      { origin, connections: http2 ? 1 : 2, running: 2, waiting: 0 },
    ]);
    await transport.close({ timeout: 50 });
    const cut = { name: 'NetworkError', code: 'UND_ERR_DESTROYED', attempts: 1, wasSent: true };
    expect(await Promise.all(failures)).toMatchObject([cut, cut]);
    expect(await rejection(stacked.get())).toMatchObject({
      code: 'UND_ERR_CLOSED',
      attempts: 1,
      wasSent: false,
    });
    expect(breakerStats(breaking)).toMatchObject([{ state: 'closed', failures: 0 }]);
    await until(() => !transportStats(transport).length);
  });
});

test('a later close({ timeout }) ends an earlier close(), and resume() gives up', async () => {
  const { url, requests } = await serve(stallBody('part', 200, { etag: '"1"' }));
  const transport = nodeTransport();
  const text = rejection((await hawser(url).transport(transport).addon(resume()).get()).text());
  await Promise.all([transport.close(), transport.close({ timeout: 0 })]);
  expect([(await text).code, requests.length]).toEqual(['UND_ERR_DESTROYED', 1]);
});

test('a POST that timed out waiting for a connection was not sent', async () => {
  const { url, requests } = await serve(stall());
  const transport = nodeTransport({ connections: 1 });
  const errors = Promise.all(
    [1000, 500].map((ms) => rejection(hawser(url).transport(transport).timeout(ms).post('cargo'))),
  );
  await until(() => requests.length);
  expect(transportStats(transport)).toEqual([
    { origin: url, connections: 1, running: 1, waiting: 1 },
  ]);
  expect((await errors).map(({ wasSent }) => wasSent)).toEqual([true, false]);
});

test('transports of one identity share a store, whatever their dispatchers', async () => {
  const { url, requests } = await serve(reply('ok', 200, { 'cache-control': 'max-age=60' }));
  const store = new Map();
  for (const identity of ['billing', 'billing', 'other'])
    await nodeClient(url, { identity, dispatcher: new Agent() })
      .addon(cache({ store }))
      .get()
      .text();
  expect(requests).toHaveLength(2);
});

test('toCurl() keeps the method of a GET with a body', () => {
  expect(toCurl({ method: 'GET', url: 'https://a.test', headers: {}, body: 'q' })).toContain(
    "--request 'GET'",
  );
});
