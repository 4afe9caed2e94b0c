import { describe, expect, test } from '@jest/globals';
import { breaker, cache, redirects } from 'hawser/addons';
import { isPublicAddress, nodeTransport } from 'hawser/node';
import { Agent } from 'undici';
import { quickRetry } from '../addons/script.js';
import { rejection, reply, serve, status } from '../support/server.js';
import { nodeClient } from './transports.js';

const words = (text) => text.trim().split(/\s+/);

test.each(
  words(`
    1.1.1.1 9.255.255.255 100.63.255.255 100.128.0.0 172.32.0.0 192.0.0.9 192.31.196.1 198.20.0.0
    223.255.255.255 2606:4700::1111 2001:1::1 2001:3::1 2001:200:: ::ffff:8.8.8.8 64:ff9b::808:808
    2002:808:808::1`),
)('%s is public', (address) => expect(isPublicAddress(address)).toBe(true));

test.each([
  ...words(`
    0.0.0.0 0.1.2.3 10.0.0.1 100.64.0.0 127.9.9.9 169.254.1.1 172.31.255.255 192.0.0.8 192.0.2.1
    192.88.99.2 192.168.0.1 198.19.0.1 198.51.100.1 203.0.113.1 224.0.0.1 255.255.255.255
    :: ::1 0:0:0:0:0:0:0:1 ::8.8.8.8 ::FFFF:127.0.0.1 ::ffff:a00:1 ::ffff:0:808:808 64:ff9b::10.0.0.1
    64:ff9b:1::1 100::1 2001::1 2001:2::1 2001:db8::1 2002:7f00:1:: 3fff::1 5f00::1 fc00::1 fe80::1
    fec0::1 ff02::1 2606:4700::1%eth0 example.com 010.0.0.1 1.1.1`),
  '',
  undefined,
])('%s is not public', (address) => expect(isPublicAddress(address)).toBe(false));

const BLOCKED = { name: 'NetworkError', code: 'ADDRESS_BLOCKED' };

describe('allowAddress', () => {
  test.each(['127.0.0.1', '0x7f.1', '2130706433', '[::ffff:127.0.0.1]', 'localhost'])(
    'refuses %s before it connects, and is not asked again by a retry',
    async (host) => {
      const server = await serve();
      const api = nodeClient(server.url.replace('127.0.0.1', host), {
        allowAddress: isPublicAddress,
      });
      const guarded = api.addon(quickRetry(), breaker({ threshold: 1 }));
      expect(await rejection(guarded.get())).toMatchObject({ ...BLOCKED, attempts: 1 });
      expect(server.sockets.size).toBe(0);
    },
  );

  test('is asked about what DNS gave, and only what it allows is dialled', async () => {
    const server = await serve(reply('ok'));
    const asked = [];
    const found = ['127.0.0.2', '127.0.0.1'].map((address) => ({ address, family: 4 }));
    const api = nodeClient(server.url.replace('127.0.0.1', 'app.test'), {
      tls: { lookup: (_name, _options, callback) => callback(null, found) },
      allowAddress: async (address) => (asked.push(address), address === '127.0.0.1'),
    });
    expect([await api.get().text(), asked]).toEqual(['ok', ['127.0.0.2', '127.0.0.1']]);
  });

  test.each([[[]], [[redirects()]]])('is asked on a redirect (%#)', async (addons) => {
    const inner = await serve();
    const outer = await serve(status(302, { location: inner.url }));
    let count = 0;
    const api = nodeClient(outer.url, { allowAddress: () => !count++ }).addon(...addons);
    expect(await rejection(api.get())).toMatchObject(BLOCKED);
    expect([outer.requests.length, inner.sockets.size]).toEqual([1, 0]);
  });

  test('allows nothing if it throws or gives a promise of false', async () => {
    const { url } = await serve();
    for (const allowAddress of [async () => false, () => JSON.parse('')])
      expect(await rejection(nodeClient(url, { allowAddress }).get())).toMatchObject(BLOCKED);
  });

  test('has no way round', async () => {
    const { url, requests } = await serve(reply('inside', 200, { 'cache-control': 'max-age=60' }));
    const guard = { allowAddress: isPublicAddress };
    const dispatcher = new Agent();
    for (const detour of [
      { proxy: url },
      { proxy: true },
      { socketPath: 'a' },
      { dispatcher },
      { tls: { path: 'a' } },
    ])
      expect(() => nodeTransport({ ...guard, ...detour })).toThrow(/round allowAddress/);
    expect(await rejection(nodeClient(url, guard).options({ dispatcher }).get())).toMatchObject(
      BLOCKED,
    );
    expect(await rejection(nodeClient('data:,a', guard).get())).toMatchObject(BLOCKED);
    const shared = cache();
    await nodeClient(url).addon(shared).get().text();
    expect(await rejection(nodeClient(url, guard).addon(shared).get())).toMatchObject(BLOCKED);
    expect(requests).toHaveLength(1);
  });
});
