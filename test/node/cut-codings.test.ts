import * as zlib from 'node:zlib';
import { describe, expect, test } from '@jest/globals';
import { hawser } from 'hawser';
import { cache, events, lines } from 'hawser/addons';
import { all } from '../addons/streams/reading.js';
import { rejection, reply, serve } from '../support/server.js';
import { nodeClient } from './transports.js';

const TEXT = Array.from({ length: 30 }, (_, index) => `line ${index * 7919}`).join('\n');
// "rope", as zstd writes it: one frame with one raw block.
const ZSTD = Buffer.from('28b52ffd2004210000726f7065', 'hex');

const coded = (body, coding) =>
  serve(reply(body, 200, { 'content-encoding': coding, 'cache-control': 'max-age=60' }));

/** What the transport makes of a body that arrives in chunks of this size. */
function decode(bytes, coding, size) {
  const dispatch = async (_, handler) => {
    const flow = { pause() {}, resume() {}, abort() {} };
    handler.onResponseStart(flow, 200, { 'content-encoding': coding });
    for (let start = 0; start < bytes.length; start += size) {
      handler.onResponseData(flow, bytes.subarray(start, start + size));
      if (size < bytes.length) await new Promise(setImmediate);
    }
    handler.onResponseEnd();
  };
  return nodeClient('http://app.test', { dispatcher: { dispatch } })
    .get()
    .catcher('NetworkError', () => 'failed')
    .text({ strict: false });
}

describe.each([
  ['gzip', zlib.gzipSync, 8],
  ['deflate', zlib.deflateSync, 4],
  ['deflate', zlib.deflateRawSync, 0],
  ['br', zlib.brotliCompressSync, 0],
  ...(zlib.zstdCompressSync ? [['zstd', zlib.zstdCompressSync, 0]] : []),
])('%s (%#)', (coding, encode, checksumBytes) => {
  const bytes = encode(TEXT);

  test.each([7, Infinity])('in chunks of %d may lack its checksum, and no more', async (size) => {
    for (let length = 1; length <= bytes.length; length++) {
      const expected = length < bytes.length - checksumBytes ? 'failed' : TEXT;
      expect([length, await decode(bytes.subarray(0, length), coding, size)]).toEqual([
        length,
        expected,
      ]);
    }
  });

  test('fails if its last byte is wrong, where that is a checksum', async () => {
    const wrong = Buffer.from(bytes);
    if (checksumBytes) wrong[wrong.length - checksumBytes] ^= 1;
    expect(await decode(wrong, coding, 1)).toBe(checksumBytes ? 'failed' : TEXT);
  });
});

test.each([1, 5, Infinity])(
  'gzip members, names and padding are read in chunks of %d',
  async (size) => {
    const plain = zlib.gzipSync('b');
    const named = Buffer.concat([
      plain.subarray(0, 10),
      Buffer.from('\x01\0xname\0'),
      plain.subarray(10),
    ]);
    named[3] = 4 | 8;
    const bytes = Buffer.concat([zlib.gzipSync('a'), named, Buffer.alloc(3)]);
    expect(await decode(bytes, 'identity, gzip', size)).toBe('ab');
  },
);

test('a damaged second gzip member is not taken for padding', async () => {
  const second = zlib.gzipSync('b').fill(1, 0, 1);
  expect(await decode(Buffer.concat([zlib.gzipSync('a'), second]), 'gzip', Infinity)).toBe(
    'failed',
  );
});

test.each(['\n', '\r\n', '\0\0\0', '<!-- served in 3 ms -->'])(
  'a whole gzip body and then %j is read, as by fetch',
  async (rest) => {
    const bytes = Buffer.concat([zlib.gzipSync(TEXT), Buffer.from(rest)]);
    for (const size of [1, Infinity]) expect(await decode(bytes, 'gzip', size)).toBe(TEXT);
  },
);

test('thousands of gzip members are read in order, and each is checked', async () => {
  // A member that is stored as it is may hold what looks like the start of another.
  const texts = Array.from({ length: 3000 }, (_, n) => (n % 100 ? `${n},` : '\x1f\x8b\x08'));
  const members = texts.map((text) => zlib.gzipSync(Buffer.from(text, 'latin1'), { level: 0 }));
  const expected = String(Buffer.from(texts.join(''), 'latin1'));
  for (const size of [1000, Infinity])
    expect(await decode(Buffer.concat(members), 'gzip', size)).toBe(expected);
  members[1501][16] ^= 1;
  expect(await decode(Buffer.concat(members), 'gzip', Infinity)).toBe('failed');
});

test('half a gzip body is not cached', async () => {
  const { url, requests } = await coded(zlib.gzipSync(TEXT).subarray(0, 60), 'gzip');
  const api = nodeClient(url).addon(cache());
  for (let call = 0; call < 2; call++)
    expect((await rejection(api.get().text())).name).toBe('NetworkError');
  expect(requests).toHaveLength(2);
});

test.each([
  ['fetch', hawser],
  ['nodeTransport', nodeClient],
])('over %s, zstd is decoded or is a ParseError, and never garbage', async (name, connect) => {
  const api = connect((await coded(ZSTD, 'zstd')).url).addon(events(), lines(), cache());
  const outcomeOf = (reading) =>
    reading.then(String, (error) => error.message.replace(/.*returned /, ''));
  const outcomes = [await outcomeOf(api.get().text()), await outcomeOf(all(api.get().lines()))];
  const isDecoded = name === 'fetch' ? outcomes[0] === 'rope' : !!zlib.zstdCompressSync;
  const expected = isDecoded ? 'rope' : 'a body that is still encoded as zstd (no content type)';
  expect(outcomes).toEqual([expected, expected]);
});

test('decompress: false gives the bytes as sent, to no reader of text and to no cache', async () => {
  const bytes = zlib.brotliCompressSync(TEXT);
  const { url, requests } = await coded(bytes, 'br');
  const api = nodeClient(url, { decompress: false }).addon(cache());
  expect(bytes.equals(await api.get().bytes())).toBe(true);
  await expect(api.get().text()).rejects.toThrow(/still encoded as br/);
  await expect(api.get().json()).rejects.toThrow(/still encoded as br/);
  expect(requests).toHaveLength(3);
});
