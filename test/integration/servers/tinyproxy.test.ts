import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { execFile } from 'node:child_process';
import { inspect, promisify } from 'node:util';
import { hawser } from 'hawser';
import { nodeTransport } from 'hawser/node';
import { startNginx } from './nginx.js';
import { startServer } from './start-server.js';

const folder = mkdtempSync(join(tmpdir(), 'hawser-tinyproxy-'));
let nginx;
let tinyproxy;

beforeAll(async () => {
  nginx = await startNginx();
  tinyproxy = await startServer('tinyproxy', (port) => {
    const file = join(folder, 'tinyproxy.conf');
    writeFileSync(file, `Port ${port}\nListen 127.0.0.1\nTimeout 30\nBasicAuth mate rope\n`);
    return ['-d', '-c', file];
  });
});

afterAll(async () => {
  await Promise.all([nginx?.stop(), tinyproxy?.stop()]);
  rmSync(folder, { recursive: true });
});

const proxyUrl = (password = 'rope') => tinyproxy.url.replace('//', `//mate:${password}@`);

function about(url, options) {
  const transport = nodeTransport({
    tls: { ca: nginx.ca, ...nginx.clientCertificate },
    ...options,
  });
  return hawser(url).transport(transport).get('/about').json().finally(transport.close);
}

// In a process of its own, so that no variable of the machine takes part.
async function aboutUnder(env, url) {
  const script = `
    const transport = require('hawser/node').nodeTransport({ proxy: true, tls: { ca: process.env.CA } });
    require('hawser').hawser('${url}/about').transport(transport).get().text()
      .then(console.log, ({ name }) => console.log(JSON.stringify({ name })));
  `;
  const options = {
    env: { ...env, CA: nginx.ca },
    cwd: new URL('../../..', import.meta.url).pathname,
  };
  return JSON.parse((await promisify(execFile)(process.execPath, ['-e', script], options)).stdout);
}

test('plain HTTP is forwarded, with the credentials in the URL', async () => {
  expect((await about(nginx.url, { proxy: proxyUrl() })).via).toContain('tinyproxy');
});

test.each([
  [false, 'HTTP/1.1'],
  [true, 'HTTP/2.0'],
])('TLS is tunnelled with its settings (http2: %s)', async (http2, protocol) => {
  const result = await about(nginx.secureUrl, { proxy: new URL(proxyUrl()), http2 });
  expect(result).toEqual({ protocol, client: 'CN=client', via: '' });
});

test.each(['url', 'secureUrl'])('a wrong password fails and is not shown (%s)', async (key) => {
  const error = await about(nginx[key], { proxy: proxyUrl('twine') }).catch((error) => error);
  expect(error.name).toBe(key === 'url' ? 'HTTPError' : 'NetworkError');
  expect(inspect(error, { depth: 9 })).not.toContain('twine');
});

test('HTTP_PROXY is followed, except for a host in NO_PROXY', async () => {
  const env = { HTTP_PROXY: proxyUrl() };
  expect((await aboutUnder(env, nginx.url)).via).toContain('tinyproxy');
  expect((await aboutUnder({ ...env, NO_PROXY: '127.0.0.1' }, nginx.url)).via).toBe('');
});

test('HTTPS_PROXY is followed, except for a host in NO_PROXY', async () => {
  const direct = { protocol: 'HTTP/1.1' };
  const refused = { HTTPS_PROXY: proxyUrl('twine') };
  expect(await aboutUnder({ HTTPS_PROXY: proxyUrl() }, nginx.secureUrl)).toMatchObject(direct);
  expect(await aboutUnder(refused, nginx.secureUrl)).toEqual({ name: 'NetworkError' });
  const exempt = { ...refused, NO_PROXY: '127.0.0.1' };
  expect(await aboutUnder(exempt, nginx.secureUrl)).toMatchObject(direct);
});

test('a variable that is no URL is refused by name, without its value', async () => {
  const { stderr } = await aboutUnder({ HTTP_PROXY: 'mate:twine@127.0.0.1' }, nginx.url).catch(
    (error) => error,
  );
  expect(stderr).toContain('HTTP_PROXY');
  expect(stderr).not.toContain('twine');
});
