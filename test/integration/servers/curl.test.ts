import { execFile } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { hawser } from 'hawser';
import { toCurl } from 'hawser/addons';
import { rejection, serve, status } from '../../support/server.js';

let folder;
let server;

beforeEach(async () => {
  folder = mkdtempSync(join(tmpdir(), 'hawser-curl-'));
  server = await serve(status(400));
});
afterEach(() => rmSync(folder, { recursive: true }));

/** With no proxy settings and no .curlrc of the user's. */
const sh = (command) =>
  new Promise((resolve, reject) => {
    const env = { PATH: process.env.PATH, CURL_HOME: folder, HOME: folder };
    const done = (error) => (error ? reject(error) : resolve(undefined));
    execFile('sh', { cwd: folder, env, timeout: 20_000 }, done).stdin.end(command);
  });

function essence({ method, url, headers, body }) {
  const type = headers['content-type'];
  const boundary = /boundary=(.+)/.exec(type)?.[1];
  const plain = (text) => (boundary ? text.replaceAll(boundary, 'BOUNDARY') : text);
  const { authorization, 'x-note': note } = headers;
  return {
    method,
    url,
    authorization,
    note,
    type: plain(type),
    body: plain(body.toString('latin1')),
  };
}

/** Sends a request with Hawser and then with curl: the server must see the same. */
async function expectRepeated(send) {
  const { request } = await rejection(send(hawser(server.url)));
  const files = readdirSync(folder);
  await sh(toCurl(request, { redact: false }));
  const [original, ...repeated] = server.requests.splice(0);
  expect(repeated.map(essence)).toEqual([essence(original)]);
  expect(readdirSync(folder)).toEqual(files);
  return repeated[0];
}

test.each(['GET', 'HEAD', 'DELETE', 'OPTIONS', 'PURGE'])('%s', async (method) => {
  await expectRepeated((api) => api.auth('Bearer rope').send(method));
});

test.each(['POST', 'PUT', 'PATCH'])('a %s without a body has the length 0', async (method) => {
  const { headers } = await expectRepeated((api) => api.send(method));
  expect(headers['content-length']).toBe('0');
});

test.each([
  '',
  `it's "so"`,
  '$(touch made) `touch made` $HOME',
  "'; touch made; '",
  '[1-3]{a,b}*',
  '@file',
  '<file',
  '--version',
  '%s %n \\n \\0 \\c \\',
  '!! # & | ~',
  'tøy\tå',
])('%j stays text in the URL, a header and each kind of text body', async (text) => {
  writeFileSync(join(folder, 'file'), 'not to be sent');
  const form = new FormData();
  form.append(`a${text}`, text);
  for (const body of [text, `${text}\n`, { text }, new URLSearchParams({ text }), form]) {
    await expectRepeated((api) =>
      api.base(`${server.url}/${text}?q=${text}`).headers({ 'x-note': text }).post(body),
    );
  }
});

const allBytes = Uint8Array.from({ length: 256 }, (_, byte) => byte);

test.each([
  ['bytes', allBytes],
  ['no bytes', new Uint8Array()],
  ['an ArrayBuffer', allBytes.buffer],
  ['part of a buffer', new DataView(allBytes.buffer, 3, 9)],
  ['text with control characters', '\0a\r\n⚓🚢\n\n'],
  ['the longest text in an argument', '⚓'.repeat(32 * 1024)],
  ['text too long for an argument', 'rope '.repeat(60_000)],
])('%s', async (_, body) => {
  await expectRepeated((api) => api.put(body));
});

test.each([
  ['a Blob', () => new Blob([allBytes], { type: 'image/png' })],
  ['a stream', () => new Blob([allBytes]).stream()],
  ['a body factory', () => () => allBytes],
  [
    'a form with files',
    () => {
      const form = new FormData();
      form.append('first', new File([allBytes], '$(touch made)".png', { type: 'image/png' }));
      form.append('text', 'a\nb');
      form.append('second', new File(['two'], 'file'));
      return form;
    },
  ],
])('%s comes from numbered files', async (_, make) => {
  writeFileSync(join(folder, 'body-1'), allBytes);
  writeFileSync(join(folder, 'body-2'), 'two');
  await expectRepeated((api) => api.post(make()));
});

test('nothing is sent while a file is missing', async () => {
  const { request } = await rejection(hawser(server.url).post(new Blob(['a'])));
  expect(await rejection(sh(toCurl(request)))).toMatchObject({ code: 1 });
  expect(server.requests).toHaveLength(1);
});

test('a redacted command runs, and sends no secret', async () => {
  const api = hawser(server.url).auth('hush').query({ key: 'hush' });
  await sh(toCurl((await rejection(api.post({ password: 'hush', id: 1 }))).request));
  expect(essence(server.requests[1])).toMatchObject({
    url: '/?key=REDACTED',
    authorization: 'REDACTED',
    body: '{"password":"REDACTED","id":"REDACTED"}',
  });
});

test('any request is repeated', async () => {
  const awkward = fc.constantFrom(...`'"\\$\`(){}[]@%-;&|<>*?!#= a0é`);
  const line = fc.string({ unit: awkward });
  const text = fc.string({ unit: fc.oneof(awkward, fc.constantFrom('\n', '\r', '\0', '🚢')) });
  const body = fc.oneof(text, fc.uint8Array(), fc.record({ text }));
  await fc.assert(
    fc.asyncProperty(line, line, body, async (query, note, body) => {
      await expectRepeated((api) =>
        api.base(`${server.url}/?q=${query}`).headers({ 'x-note': note }).post(body),
      );
    }),
    { seed: 1, numRuns: 100 },
  );
});
