import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { hawser } from 'hawser';
import { nodeTransport } from 'hawser/node';
import { startNginx } from './nginx.js';

const rows = Array.from({ length: 20_000 }, (_, id) => ({ id }));
const large = randomBytes(8_000_000);
let nginx;

beforeAll(async () => {
  nginx = await startNginx();
  writeFileSync(join(nginx.files, 'rows.json'), JSON.stringify(rows));
  writeFileSync(join(nginx.files, 'large.bin'), large);
});

afterAll(() => nginx?.stop());

describe.each([
  ['HTTP/1.1', undefined],
  ['HTTP/2.0', true],
])('%s over TLS', (protocol, http2) => {
  const connect = (tls = {}) =>
    hawser(nginx.secureUrl).transport(nodeTransport({ http2, tls: { ca: nginx.ca, ...tls } }));

  test('the given authority is trusted, after a redirect too', async () => {
    expect(await connect().get('/moved').json()).toMatchObject({ protocol, client: '' });
  });

  test('an unknown authority is refused', async () => {
    await expect(connect({ ca: undefined }).get('/about').json()).rejects.toMatchObject({
      name: 'NetworkError',
      code: expect.stringMatching(/CERT|SIGNATURE/),
    });
  });

  test('the client certificate is presented', async () => {
    const about = await connect(nginx.clientCertificate).get('/about').json();
    expect(about).toMatchObject({ protocol, client: 'CN=client' });
  });

  test('gzip is decoded, in many calls at once', async () => {
    const api = connect().url('/rows.json');
    const response = await api.get();
    expect(response.headers.get('content-encoding')).toBe('gzip');
    const texts = [response.text(), ...Array.from({ length: 8 }, () => api.get().text())];
    for (const text of await Promise.all(texts)) expect(text).toBe(JSON.stringify(rows));
  });

  test('a large file arrives whole, after another was cancelled', async () => {
    const api = connect().url('/large.bin');
    await (await api.get()).body.cancel();
    expect(large.equals(await api.get().bytes())).toBe(true);
  });

  test('HEAD and an error status are answered', async () => {
    const api = connect();
    expect((await api.head('/large.bin')).headers.get('content-length')).toBe('8000000');
    await expect(api.get('/missing').text()).rejects.toMatchObject({ status: 404 });
  });

  test.each([
    ['JSON', () => ({ a: 1 })],
    ['a Blob', () => new Blob(['rope'])],
    ['a stream', () => new Blob(['rope']).stream()],
  ])('%s can be posted', async (_, make) => {
    expect(await connect().post(make(), '/about').json()).toMatchObject({ protocol });
  });
});
