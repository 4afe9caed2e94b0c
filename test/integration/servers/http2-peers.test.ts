// HTTP/2 with a peer that dies, falls silent, or wants something else.
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createSecureServer } from 'node:http2';
import { createServer } from 'node:https';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from '@jest/globals';
import { hawser } from 'hawser';
import { cookies, xsrf } from 'hawser/addons';
import { nodeTransport, transportStats } from 'hawser/node';
import { CookieJar } from 'tough-cookie';
import { listen } from '../../node/transports.js';
import { rejection, until } from '../../support/server.js';
import { startNginx } from './nginx.js';

const HTTP_1_1_REQUIRED = 13;

let nginx, transport;
async function start() {
  nginx = await startNginx();
  transport = nodeTransport({ http2: true, tls: { ca: nginx.ca } });
}
beforeEach(start);
afterEach(() => nginx.stop());

const connect = (url) => hawser(url).transport(transport).timeout(false);
const secure = async (server) => (await listen(server)).replace('http', 'https');

test('every download fails when the server is killed', async () => {
  for (let round = 0; round < 8; round++) {
    writeFileSync(join(nginx.files, 'large'), Buffer.alloc(2 ** 26));
    let received = 0;
    const download = async () => {
      for await (const chunk of (await connect(nginx.secureUrl).get('/large')).body)
        if ((received += chunk.length) > (round + 1) * 2 ** 22) nginx.signal('SIGKILL');
    };
    const errors = await Promise.all([1, 2, 3, 4].map(() => rejection(download())));
    expect(errors.map(({ message }) => typeof message)).toEqual(Array(4).fill('string'));
    await transport.close();
    await nginx.stop();
    await start();
  }
}, 120_000);

test('close() ends though an idle peer has gone silent', async () => {
  await connect(nginx.secureUrl).get('/about').text();
  nginx.signal('SIGSTOP');
  await expect(transport.close()).resolves.toBeUndefined();
});

test('close() fails a call that a silent peer owes', async () => {
  const api = connect(nginx.secureUrl);
  await api.get('/about').text();
  nginx.signal('SIGSTOP');
  const failure = rejection(api.get('/about').text());
  await until(() => transportStats(transport)[0].running);
  await transport.close();
  expect(await failure).toMatchObject({ name: 'NetworkError', code: 'ETIMEDOUT' });
}, 30_000);

test('close() waits for a peer that is only slow', async () => {
  const server = createSecureServer(nginx.serverCertificate, (_, response) =>
    setTimeout(() => response.end('late'), 7000),
  );
  const text = connect(await secure(server))
    .get()
    .text();
  await once(server, 'request');
  await transport.close();
  expect(await text).toBe('late');
}, 30_000);

test('HTTP/2 is offered first', async () => {
  let offered;
  const ALPNCallback = ({ protocols }) => ((offered ??= protocols), 'http/1.1');
  const server = createServer({ ...nginx.serverCertificate, ALPNCallback }, (_, out) => out.end());
  await connect(await secure(server))
    .get()
    .text();
  expect(offered).toEqual(['h2', 'http/1.1']);
});

test.each([
  ['text', () => 'cargo'],
  ['a stream', () => new Blob(['cargo']).stream()],
])('after HTTP_1_1_REQUIRED a POST of %s goes over HTTP/1.1, as do later ones', async (_, make) => {
  const versions = [];
  const options = { ...nginx.serverCertificate, allowHTTP1: true };
  const server = createSecureServer(options, (request, response) => {
    versions.push(request.httpVersion);
    if (request.stream) request.stream.on('error', () => {}).close(HTTP_1_1_REQUIRED);
    else request.pipe(response);
  });
  const api = connect(await secure(server));
  expect([await api.post(make()).text(), await api.post(make()).text()]).toEqual([
    'cargo',
    'cargo',
  ]);
  expect(versions).toEqual(['2.0', '1.1', '1.1']);
});

test('a response may have 130 headers', async () => {
  const headers = Object.fromEntries(Array.from({ length: 130 }, (_, n) => [`x-${n}`, `${n}`]));
  const server = createSecureServer(nginx.serverCertificate, (_, response) =>
    response.writeHead(200, headers).end(),
  );
  expect(Object.fromEntries((await connect(await secure(server)).get()).headers)).toMatchObject(
    headers,
  );
});

test('xsrf() names the origin of a write over HTTPS, as Django demands', async () => {
  const server = createServer(nginx.serverCertificate, ({ headers }, response) =>
    response.setHeader('set-cookie', 'XSRF-TOKEN=t').end(headers.origin),
  );
  const url = await secure(server);
  const api = connect(url).addon(cookies(new CookieJar()), xsrf());
  expect([await api.get().text(), await api.get().text()]).toEqual(['', '']);
  expect(await api.post({}).text()).toBe(url);
  expect(await api.headers({ origin: 'https://own.test' }).post({}).text()).toBe(
    'https://own.test',
  );
});
