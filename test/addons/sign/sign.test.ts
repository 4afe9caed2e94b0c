import { createHmac } from 'node:crypto';
import { Readable } from 'node:stream';
import { expect, test } from '@jest/globals';
import { cache, cookies, dedupe, form, progress, redirects, retry, sign } from 'hawser/addons';
import { CookieJar } from 'tough-cookie';
import { fullTest } from '../../support/build.js';
import { client } from '../../support/client.js';
import { json, rejection, sequence, serve, status } from '../../support/server.js';

const macOf = (key, method, path, { 'content-type': type, cookie }, body) =>
  createHmac('sha256', key)
    .update(JSON.stringify([method, path, type, cookie]))
    .update(body)
    .digest('hex');
const signerFor =
  (key) =>
  async ({ method, url, headers, body }) => ({
    'X-Mac': macOf(key, method, url.slice(new URL(url).origin.length), headers, body),
  });
const isSigned = ({ method, url, headers, body }, key = 'k') =>
  headers['x-mac'] === macOf(key, method, url, headers, body);
const signed = sign(signerFor('k'));

fullTest.each([
  ['nothing', (api) => api],
  ['JSON', (api) => api.body({ a: 'é\ud800' })],
  ['text', (api) => api.body('é\ud800')],
  ['a view', (api) => api.body(new Uint16Array([1, 2, 3]).subarray(1))],
  ['a Blob', (api) => api.body(new Blob(['a'], { type: 'a/b' }))],
  ['a URL-encoded form', (api) => api.formUrl({ a: 'b c' })],
  ['a multipart form', (api) => api.formData({ a: 'b\nc', file: new File(['d'], 'é.txt') })],
  ['a stream from a factory', (api) => api.body(() => Readable.from(['a', 'b']))],
  [
    'a large Blob under progress',
    (api) =>
      api
        .addon(progress())
        .onUpload(() => {})
        .body(new Blob(['a'.repeat(200_000)])),
  ],
])('%s is signed as it arrives, on each attempt and hop', async (_, withBody) => {
  const { url, requests } = await serve(
    sequence(
      status(503),
      status(307, { location: '/b c', 'set-cookie': 'a=1' }),
      status(303, { location: '/d' }),
      json(1),
    ),
  );
  const api = client(url).addon(
    signed,
    form(),
    retry({ delay: () => 1 }),
    cookies(new CookieJar()),
  );
  await withBody(api).url('/x/../é').query("a='b'").put().json();
  expect(requests.map((request) => [request.method, isSigned(request)])).toEqual([
    ['PUT', true],
    ['PUT', true],
    ['PUT', true],
    ['GET', true],
  ]);
});

fullTest.each([[[]], [[redirects({ keepHeaders: ['x-mac'] })]]])(
  'nothing is signed once a redirect has left the origin, with %j',
  async (addons) => {
    const home = await serve(
      sequence((...all) => status(302, { location: away.url })(...all), json(1)),
    );
    const away = await serve(status(302, { location: `${home.url}/admin` }));
    await client(home.url)
      .addon(signed, ...addons)
      .get()
      .json();
    const hops = [home.requests[0], away.requests[0], home.requests[1]];
    expect(hops.map(({ headers }) => 'x-mac' in headers)).toEqual([true, false, false]);
  },
);

fullTest(
  'a request that middleware sends anew is signed, though the one before was led to another origin',
  async () => {
    const away = await serve();
    const home = await serve(sequence(status(307, { location: away.url }), json(1)));
    const twice = async (request, next) => {
      await (await next(request)).text();
      return next(request);
    };
    await client(home.url).use(twice, 'network').addon(signed).get().json();
    expect(home.requests.map((request) => isSigned(request))).toEqual([true, true]);
    expect(away.requests.map(({ headers }) => headers['x-mac'])).toEqual([undefined]);
  },
);

test('a web stream that has been read is refused as such', async () => {
  const { url, requests } = await serve();
  const stream = new Blob(['abcd']).stream();
  const reader = stream.getReader();
  await reader.read();
  reader.releaseLock();
  await expect(client(url).addon(signed).post(stream)).rejects.toThrow('must be unread');
  expect(requests).toEqual([]);
});

test('a stream is read whole first, and nothing goes out if it fails, is short or is too large', async () => {
  const { url, requests } = await serve();
  const api = client(url).addon(sign(signerFor('k'), { maxBytes: 4 }));
  await api.post(new Blob(['abcd']).stream()).text();
  const failing = (async function* () {
    yield 'a';
    throw new Error('The disk failed');
  })();
  expect(await rejection(api.post(failing))).toMatchObject({
    name: 'NetworkError',
    uploadFailed: true,
  });
  await expect(api.headers({ 'content-length': 3 }).post(Readable.from(['ab']))).rejects.toThrow(
    'Content-Length',
  );
  const large = Readable.from(['abc', 'de', 'f']);
  for (const body of [large, 'abcde'])
    await expect(api.post(body)).rejects.toThrow('at most 4 bytes');
  expect([large.destroyed, ...requests.map((request) => isSigned(request))]).toEqual([true, true]);
});

test('cache and dedupe share for one signer, and never between two', async () => {
  const { url, requests } = await serve((request, response) =>
    json(isSigned(request, 'a') ? 'a' : isSigned(request, 'b') ? 'b' : 'none', 200, {
      'cache-control': 'public, max-age=60',
    })(request, response),
  );
  const base = client(url).addon(cache(), dedupe());
  const apis = [...['a', 'b'].map((key) => base.addon(sign(signerFor(key)))), base];
  for (let round = 0; round < 2; round++)
    expect(await Promise.all(apis.map((api) => api.get().json()))).toEqual(['a', 'b', 'none']);
  expect(requests).toHaveLength(3);

  const named = () =>
    base
      .addon(sign(signerFor('a'), { identity: 'key a' }))
      .get()
      .json();
  expect([await named(), await named(), requests.length]).toEqual(['a', 'a', 4]);
});

test('a signer that fails, hangs or gives nothing sends nothing', async () => {
  const { url, requests } = await serve();
  const fail = (signer) => rejection(client(url).timeout(50).addon(sign(signer), retry()).get());
  expect((await fail(() => JSON.parse('{'))).name).toBe('SyntaxError');
  expect((await fail(() => new Promise(() => {}))).name).toBe('TimeoutError');
  expect((await fail(() => {})).message).toMatch('the headers to add');
  expect(requests).toEqual([]);
});

fullTest('a Content-Encoding that is dropped as stale is not signed', async () => {
  const { url, requests } = await serve(json(1));
  const signNames = sign(({ headers }) => ({ 'x-signed': Object.keys(headers).join() }));
  await client(url).addon(signNames).headers({ 'content-encoding': 'gzip' }).post('plain').json();
  const [{ headers }] = requests;
  expect(headers['content-encoding']).toBeUndefined();
  expect(headers['x-signed']).toBe('accept,content-type');
});
