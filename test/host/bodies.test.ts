import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createReadStream, readFileSync } from 'node:fs';
import { Readable, Stream } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from '@jest/globals';
import PipedForm from 'form-data';
import * as formdataNode from 'formdata-node';
import { form, progress, toCurl } from 'hawser/addons';
import qs from 'qs';
import * as undici from 'undici';
import { quickRetry } from '../addons/script.js';
import { bundle, printedBy } from '../support/child.js';
import { client } from '../support/client.js';
import { json, rejection, sequence, serve, status, until } from '../support/server.js';

const URL_ENCODED = 'application/x-www-form-urlencoded';
const FILE = 'package-lock.json';

async function fieldsOf({ body, headers }) {
  const form = await new Response(body, { headers }).formData();
  const show = async (value) => (value.name ? `${value.name}: ${await value.text()}` : value);
  return Promise.all([...form].map(async ([name, value]) => [name, await show(value)]));
}

describe('a form of the form-data package', () => {
  test('with a file goes as multipart, with its length, and once', async () => {
    const { url, requests } = await serve();
    const form = new PipedForm();
    form.append('title', 'é');
    form.append('file', createReadStream(FILE));
    form.append('empty', '');
    await client(url).headers({ 'content-length': 3 }).post(form).json();
    expect(await fieldsOf(requests[0])).toEqual([
      ['title', 'é'],
      ['file', `${FILE}: ${readFileSync(FILE)}`],
      ['empty', ''],
    ]);
    expect(requests[0].headers['content-length']).toBe(String(requests[0].body.length));
    await expect(async () => client(url).post(form).json()).rejects.toThrow(/stream body must be/);
  });

  test('with a stream of unknown length goes in chunks', async () => {
    const { url, requests } = await serve();
    const form = new PipedForm();
    form.append('file', Readable.from([Buffer.from('a'), Buffer.from('b')]), 'a.txt');
    await client(url).post(form).json();
    expect(await fieldsOf(requests[0])).toEqual([['file', 'a.txt: ab']]);
  });

  test('with no stream can be retried', async () => {
    const { url, requests } = await serve(sequence(status(503), json({})));
    const form = new PipedForm();
    form.append('file', Buffer.from('ab'), 'a.txt');
    await client(url).addon(quickRetry()).put(form).json();
    expect(await fieldsOf(requests[1])).toEqual([['file', 'a.txt: ab']]);
  });

  test('shows no secret in toCurl', async () => {
    const { url } = await serve(status(400));
    const form = new PipedForm();
    form.append('password', 'hunter2');
    form.append('meta', '{"token":"hunter2"}');
    form.append('user', 'ada');
    const command = toCurl((await rejection(client(url).post(form))).request);
    expect(command).toMatch(/password.*REDACTED.*token.*REDACTED.*user.*REDACTED/s);
    expect(command).not.toContain('hunter2');
  });

  test('whose file is missing fails, and closes its other files', async () => {
    const { url, requests } = await serve();
    const form = new PipedForm();
    const other = createReadStream(FILE);
    form.append('missing', createReadStream('no-such-file'));
    form.append('other', other);
    const error = await rejection(client(url).post(form).json());
    expect(error).toMatchObject({ uploadFailed: true, code: 'ENOENT' });
    await until(() => other.closed);
    expect(requests).toEqual([]);
  });
});

test.each([
  ['formdata-node', formdataNode.FormData, formdataNode.File],
  ['undici', undici.FormData, File],
])('a form of %s is sent as a form', async (_, Form, ItsFile) => {
  const { url, requests } = await serve();
  const form = new Form();
  form.append('a', '1');
  form.append('file', new ItsFile(['é'], 'a.txt'));
  await client(url).post(form).json();
  await client(url)
    .post(() => form)
    .json();
  await client(url)
    .addon(progress())
    .onUpload(() => {})
    .post(form)
    .json();
  await client(url)
    .use((request, next) => next({ ...request, body: form }))
    .post()
    .json();
  for (const request of requests) {
    expect(await fieldsOf(request)).toEqual([
      ['a', '1'],
      ['file', 'a.txt: é'],
    ]);
  }
});

test.each([
  ['happy-dom', `new (await import('happy-dom')).Window()`],
  ['jsdom', `new (await import('jsdom')).JSDOM().window`],
])(
  "under %s's globals, files, forms and timeouts work",
  async (_, window) => {
    const { url, requests } = await serve((request, response) =>
      request.url === '/slow' ? undefined : json({})(request, response),
    );
    const printed = await printedBy(`
    import { form } from 'hawser/addons';
    await (await fetch('${url}')).text();
    const window = ${window};
    const names = ['Blob', 'File', 'FileReader', 'FormData', 'URLSearchParams', 'AbortController'];
    for (const name of names) globalThis[name] = window[name];
    const api = client('${url}').addon(form()).timeout(5000);
    const file = new File(['é'], 'a.txt', { type: 'text/csv' });
    await api.post(file).json();
    await api.formData({ a: 1, file }).post().json();
    await api.formUrl({ a: 'é' }).post().json();
    print(await api.timeout(50).get('/slow').catch((error) => error.name));
  `);
    const [, file, multipart, urlEncoded] = requests;
    expect([file.headers['content-type'], String(file.body)]).toEqual(['text/csv', 'é']);
    expect(await fieldsOf(multipart)).toEqual([
      ['a', '1'],
      ['file', 'a.txt: é'],
    ]);
    expect(await fieldsOf(urlEncoded)).toEqual([['a', 'é']]);
    expect(printed).toBe('TimeoutError');
  },
  30_000,
);

test("a signal of another library's that middleware puts in cancels the request", async () => {
  const { url } = await serve((request, response) =>
    request.url === '/slow' ? undefined : json(1)(request, response),
  );
  const printed = await printedBy(`
    // Node 20's takes any look-alike. Later ones do as this does.
    globalThis.Request = class extends Request {
      constructor(input, init) {
        if (init?.signal && !(init.signal instanceof AbortSignal)) throw new TypeError('signal');
        super(input, init);
      }
    };
    const { fetch } = globalThis;
    globalThis.fetch = async (input, init) => fetch(new Request(input, init));
    const controller = new (new (await import('jsdom')).JSDOM().window.AbortController)();
    const { signal } = controller;
    const api = client('${url}').use((request, next) => next({ ...request, signal }));
    const first = await api.get().json();
    setTimeout(() => controller.abort(new Error('stop')), 50);
    print([first, await api.get('/slow').catch((error) => error.message)]);
  `);
  expect(printed).toEqual([1, 'stop']);
}, 30_000);

test('an object goes as the form that its content type announces', async () => {
  const { url, requests } = await serve();
  const api = client(url).content(`${URL_ENCODED}; charset=utf-8`);
  await api.post({ a: 1, b: ['x y'] });
  await api.post(async () => ({ a: 1n }));
  await api.json({ a: 1 }).post();
  await api.codec({ parse: String }).post({ a: 1 });
  await api
    .codec({ stringify: (value) => qs.stringify(value, { allowDots: true }) })
    .post({ a: { b: 1 } });
  await api.content('multipart/form-data').post({ a: 1 });
  expect(await fieldsOf(requests.pop())).toEqual([['a', '1']]);
  expect(requests.map(({ body }) => String(body))).toEqual([
    'a=1&b=x+y',
    'a=1',
    '{"a":1}',
    'a=1',
    'a.b=1',
  ]);
});

test.each([
  ['a generator', (function* () {})(), /The body .* Generator/],
  ['a Response', new Response(), /The body .* Response/],
  ['a file in an object', { photo: new File(['a'], 'a') }, /"photo" .* File/],
  ['a promise in a list', { ids: [Promise.resolve(1)] }, /"0" .* Promise/],
  ['a set in an object', { tags: new Set([1]) }, /"tags" .* Set/],
  ['an Error', new Error('boom'), /not an Error/],
  ['a form in an object', { body: new PipedForm() }, /"body" .* FormData/],
  ['a stream of the oldest kind', new Stream(), /PassThrough/],
])('%s is refused, and not sent as {}', (_, body, message) => {
  expect(() => client('http://127.0.0.1').post(body)).toThrow(message);
});

test('a file is no form', () => {
  const api = client('http://127.0.0.1').addon(form());
  expect(() => api.formData(new Blob())).toThrow(/object of fields/);
  expect(() => api.content('multipart/form-data').post(new Blob())).toThrow(/boundary/);
});

test('what JSON can hold is sent, by an async codec too', async () => {
  const { url, requests } = await serve();
  await client(url).post({ a: {}, b: '{}', size: 3, none: new Map() });
  await client(url)
    .codec({ stringify: async () => '1' })
    .post({});
  expect(requests.map(({ body }) => String(body))).toEqual([
    '{"a":{},"b":"{}","size":3,"none":{}}',
    '1',
  ]);
});

describe("a server's incoming headers", () => {
  const STALE = [
    { 'content-length': '500' },
    { 'content-length': '2' },
    { 'transfer-encoding': 'chunked', expect: '100-continue', 'content-encoding': 'gzip' },
    { connection: 'Upgrade, HTTP2-Settings', upgrade: 'h2c', 'keep-alive': 'timeout=5' },
  ];

  test.each(STALE)('%j do not spoil a request', async (headers) => {
    const { url, requests } = await serve();
    const api = client(url).headers(headers).timeout(5000);
    await api.post({ a: 'é' }).json();
    await api.post(() => new Blob(['abc'])).json();
    await api.post(new URLSearchParams('a=1&b=2')).json();
    await api.get().json();
    expect(requests.map(({ body }) => String(body))).toEqual(['{"a":"é"}', 'abc', 'a=1&b=2', '']);
    expect(requests[0].headers['content-encoding']).toBeUndefined();
  });

  test('keep a Content-Encoding that is true, or that the transport makes true', async () => {
    const { url, requests } = await serve();
    const api = client(url).headers({ 'content-encoding': 'gzip' });
    await api.post(gzipSync('a'));
    await api.transport((url, init) => fetch(url, { ...init, body: gzipSync(init.body) })).post({});
    await api.post(Buffer.from('a'));
    const codings = requests.map(({ headers }) => headers['content-encoding']);
    expect(codings).toEqual(['gzip', 'gzip', undefined]);
  });

  test('keep the length of a stream', async () => {
    const { url, requests } = await serve();
    const stream = Readable.from(
      (async function* () {
        yield 'abc';
      })(),
    );
    await client(url).headers({ 'content-length': 3, 'transfer-encoding': 'chunked' }).post(stream);
    expect([requests[0].headers['content-length'], String(requests[0].body)]).toEqual(['3', 'abc']);
  });
});

test.each([
  ['itself', undici.fetch],
  ['a wrapper', (url, init) => undici.fetch(url, init)],
])("undici's fetch as %s sends the global FormData as a form", async (_, transport) => {
  const { url, requests } = await serve();
  const sent = new FormData();
  sent.set('name', 'Ada');
  sent.set('file', new Blob(['cargo']), 'a.txt');
  await client(url).transport(transport).post(sent).text();
  expect(requests).toHaveLength(1);
  const [{ body, headers }] = requests;
  const got = await new Response(body, {
    headers: { 'content-type': headers['content-type'] },
  }).formData();
  expect([got.get('name'), got.get('file').name, await got.get('file').text()]).toEqual([
    'Ada',
    'a.txt',
    'cargo',
  ]);
});

test('a <form> element is refused as a body', async () => {
  const element = { 0: {}, 1: {}, [Symbol.toStringTag]: 'HTMLFormElement' };
  const send = async () =>
    client('http://127.0.0.1')
      .transport(async () => new Response())
      .post(element);
  expect((await rejection(send())).message).toContain('new FormData(form)');
});

test("undici's fetch sends the form in a minified bundle too", async () => {
  const { url, requests } = await serve();
  const code = await bundle(
    `import { hawser } from 'hawser';
    import { fetch } from 'undici';
    const form = new FormData();
    form.set('name', 'Ada');
    await hawser('${url}').transport(fetch).post(form).text();`,
    { packages: 'bundle', minify: true },
  );
  const child = spawn(process.execPath, ['--input-type=module']);
  child.stdin.end(code);
  expect(await once(child, 'exit')).toEqual([0, null]);
  expect(String(requests[0].body)).toMatch(/name="name"\r\n\r\nAda\r\n/);
});
