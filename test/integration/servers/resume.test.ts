import { createHash, randomBytes } from 'node:crypto';
import { appendFileSync } from 'node:fs';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { hawser } from 'hawser';
import { resume } from 'hawser/addons';
import { nodeTransport } from 'hawser/node';
import { startNginx } from './nginx.js';

const SIZE = 200_000_000;
const CUTS = 10;
const BYTES_PER_CONNECTION = 17_000_003;
let nginx;
let expected;

beforeAll(async () => {
  nginx = await startNginx();
  const hash = createHash('sha256');
  for (let size = 0; size < SIZE; size += SIZE / 20) {
    const block = randomBytes(SIZE / 20);
    hash.update(block);
    appendFileSync(join(nginx.files, 'disk.img'), block);
  }
  expected = hash.digest('hex');
});

afterAll(() => nginx?.stop());

/** Passes connections on to nginx, and cuts the first ten that carry enough. */
async function startRelay() {
  const sockets: Socket[] = [];
  let cuts = 0;
  const server = createServer((near) => {
    const far = connect(Number(new URL(nginx.url).port), '127.0.0.1');
    sockets.push(near, far);
    near.on('error', () => {}).on('close', () => far.destroy());
    far.on('error', () => near.destroy());
    near.pipe(far).pipe(near);
    far.on('data', () => {
      if (cuts === CUTS || far.destroyed || far.bytesRead < BYTES_PER_CONNECTION) return;
      far.destroy();
      // A connection can end in either way.
      if (cuts++ % 2) near.resetAndDestroy();
      else near.end();
    });
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    cuts: () => cuts,
    stop() {
      server.close();
      sockets.forEach((socket) => socket.destroy());
    },
  };
}

test.each([
  ['fetch', (api) => api],
  ['nodeTransport', (api) => api.transport(nodeTransport())],
])('200 MB, cut ten times, arrives whole over %s', async (_, choose) => {
  const relay = await startRelay();
  try {
    const { body } = await choose(hawser(relay.url)).addon(resume()).get('/disk.img');
    const hash = createHash('sha256');
    for await (const chunk of body) hash.update(chunk);
    expect([hash.digest('hex'), relay.cuts()]).toEqual([expected, CUTS]);
  } finally {
    relay.stop();
  }
});
