import { Agent } from 'node:https';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, jest, test } from '@jest/globals';

// Nobody can wait for 300 s. undici's timers tick about twice a second.
const PAUSE = 2500;
jest.unstable_mockModule('../../src/host/silence.js', () => ({
  SILENCE_LIMIT: 700,
  isTimed: Symbol.for('hawser.isTimed'),
}));
const { hawser } = await import('hawser');
const { idleTimeout, retry } = await import('hawser/addons');
const { agentTransport, nodeTransport } = await import('hawser/node');
const { rejection } = await import('../support/server.js');
const { serveTls } = await import('./transports.js');

async function answer(request, response) {
  if (request.url === '/upload') return request.resume().on('end', () => response.end('ok'));
  if (request.url === '/large') return response.end(Buffer.alloc(2 ** 23));
  if (request.url === '/body') response.write('o');
  await sleep(PAUSE);
  response.end('k');
}

describe.each([
  ['HTTP/1.1', (ca) => nodeTransport({ tls: { ca } })],
  ['HTTP/2', (ca) => nodeTransport({ tls: { ca }, http2: true })],
  ['an agent', (ca) => agentTransport({ https: new Agent({ ca }) })],
])('over %s', (_, transportOf) => {
  test('a silent server is given up, unless the call sets a limit or is itself slow', async () => {
    const { url, ca } = await serveTls(answer);
    const api = hawser(url).transport(transportOf(ca));
    async function* slowly() {
      yield 'a';
      await sleep(PAUSE);
      yield 'b';
    }
    const results = await Promise.all([
      rejection(api.get('/head')).then(({ code }) => code),
      rejection(api.get('/body').text()).then(({ code }) => code),
      api.timeout(10_000).get('/head').text(),
      api.timeout(false).get('/body').text(),
      api.addon(idleTimeout(10_000)).get('/head').text(),
      api
        .addon(retry({ attemptTimeout: 10_000 }))
        .get('/head')
        .text(),
      api.url('/upload').post(slowly()).text(),
      api
        .get('/large')
        .then(async (response) => (await sleep(PAUSE, response)).blob())
        .then(({ size }) => size),
    ]);
    expect(results).toEqual([
      'UND_ERR_HEADERS_TIMEOUT',
      'UND_ERR_BODY_TIMEOUT',
      'k',
      'ok',
      'k',
      'k',
      'ok',
      2 ** 23,
    ]);
  });
});
