import { describe, expect, test } from '@jest/globals';
import { auto, events, lines, paginate, schema } from 'hawser/addons';
import { z } from 'zod';
import { fullTest } from '../support/build.js';
import { all } from '../addons/streams/reading.js';
import { client } from '../support/client.js';
import { json, rejection, reply, serve } from '../support/server.js';

const latin1 = (text) => Buffer.from(text, 'latin1');
const GBK = Buffer.from('d6d0cec4', 'hex');

async function serving(body, type) {
  const { url } = await serve(reply(body, 200, type ? { 'content-type': type } : {}));
  return client(url).addon(events(), lines(), auto());
}

test.each(['windows-1251', 'gbk', 'shift_jis', 'utf-16', 'iso-2022-jp'])(
  'JSON that is valid UTF-8 is UTF-8 under the label %s',
  async (label) => {
    const api = await serving('"Привет"', `application/json; charset=${label}`);
    expect(await api.get().json()).toBe('Привет');
    expect(await api.get().text()).toBe('"Привет"');
    expect(await all(api.get().jsonLines())).toEqual(['Привет']);
    expect(await all(api.get().lines())).toEqual(['"Привет"']);
  },
);

test.each([
  ['windows-1251', Buffer.from('22cff022', 'hex'), 'Пр'],
  ['utf-16le', Buffer.from('"ab"', 'utf16le'), 'ab'],
  ['iso-2022-jp', Buffer.from('221b244224221b284222', 'hex'), 'あ'],
])('JSON that really is %s is read so', async (label, body, value) => {
  const api = await serving(body, `application/json; charset=${label}`);
  expect([await api.get().json(), await all(api.get().jsonLines())]).toEqual([value, [value]]);
});

describe.each([
  ['text/html', '<meta charset="latin1">é', Buffer.from],
  ['text/html', '<!-- <meta charset=latin1> --><a title="<meta charset=latin1>">é', Buffer.from],
  ['text/html', '<meta name=a content="charset=latin1">é', Buffer.from],
  ['text/html', '<meta charset=utf-16>é', Buffer.from],
  ['text/html', `<p>${' '.repeat(1024)}<meta charset=latin1>é`, Buffer.from],
  ['text/html; charset=utf-8', '<meta charset=latin1>é', Buffer.from],
  ['text/plain', '<?xml version="1.0" encoding="latin1"?>é', Buffer.from],
  ['text/plain; x="a;charset=latin1"', 'é', Buffer.from],
  ['text/plain; charset=latin1; charset=utf-8', 'é', latin1],
  ['text/plain; charset="l\\atin1", text/plain', 'é', latin1],
  ['text/html; charset=latin1, text/plain, */*, nonsense', 'é', Buffer.from],
])('under %s, %j', (type, text, encode) => {
  test('is read whole', async () => {
    expect(await (await serving(encode(text), type)).get().text()).toBe(text);
  });

  test('is read by lines, wherever the chunks end', async () => {
    const bytes = encode(text);
    for (const size of [1, 7, bytes.length]) {
      const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) =>
        bytes.subarray(index * size, (index + 1) * size),
      );
      const headers = type ? { 'content-type': type } : {};
      const api = client('http://127.0.0.1')
        .transport(async () => new Response(ReadableStream.from(chunks), { headers }))
        .addon(events(), lines());
      expect(await all(api.get().lines())).toEqual(text.split('\n'));
    }
  });
});

test.each([
  ['application/rss+xml', '<?xml version="1.0" encoding="latin1"?><a>é</a>'],
  ['text/html', '<meta charset="latin1">é'],
  ['text/plain', 'é'],
  ['text/plain; charset=utf-8', 'é'],
  ['text/plain; charset=nonsense', 'é'],
])('Latin-1 under %s is a ParseError that names the way to read it', async (type, text) => {
  const api = await serving(latin1(text), type);
  expect(await rejection(api.get().text())).toMatchObject({
    name: 'ParseError',
    message: expect.stringContaining('.text({ encoding })'),
  });
  expect((await rejection(all(api.get().lines()))).message).toContain('.lines({ encoding })');
  expect(await api.get().text({ encoding: 'latin1' })).toBe(text);
});

test("an error's body is read leniently", async () => {
  const { url } = await serve(reply(latin1('Accès refusé'), 403));
  expect((await rejection(client(url).get())).data).toBe('Acc\ufffds refus\ufffd');
});

test('a slow page gives its first line at once', async () => {
  const { url } = await serve((_, response) =>
    response.writeHead(200, { 'content-type': 'text/html' }).write('<p>a\n'),
  );
  const page = client(url).addon(lines()).get().lines();
  expect((await page.next()).value).toBe('<p>a');
  await page.return();
});

test('of several content types the last valid one counts', async () => {
  const api = await serving('[1]', ['text/plain', 'application/json', '*/*']);
  expect(await api.get().data()).toEqual([1]);
  expect((await api.get().blob()).type).toBe('application/json');
});

describe('a file with no label', () => {
  test('loses its letters only if told to, and keeps them if the encoding is named', async () => {
    const api = await serving(GBK, 'text/csv');
    expect(await api.get().text({ strict: false })).toContain('\ufffd');
    expect(await all(api.get().lines({ strict: false }))).toEqual([
      expect.stringContaining('\ufffd'),
    ]);
    expect(await api.get().text({ encoding: 'gbk', strict: true })).toBe('中文');
    expect(await all(api.get().lines({ encoding: 'GB2312' }))).toEqual(['中文']);
  });

  fullTest('is read by the named encoding, and not by a wrong label', async () => {
    const api = await serving(Buffer.from([0x80]), 'text/csv; charset=utf-8');
    expect(await api.get().text({ encoding: 'windows-1252' })).toBe('€');
  });

  test('is a ParseError that names the encoding, if strict', async () => {
    const api = await serving(latin1('a\né\n'), 'text/csv');
    const error = { name: 'ParseError', message: expect.stringContaining('invalid utf-8') };
    expect(await rejection(api.get().text({ strict: true }))).toMatchObject(error);
    const lines = [];
    const failure = await rejection(all(api.get().lines({ strict: true }), lines));
    expect([failure, lines]).toMatchObject([{ ...error, line: 2 }, ['a']]);
  });

  test('cannot be read by an unknown encoding', async () => {
    const api = await serving('a', 'text/csv');
    await expect(api.get().text({ encoding: 'klingon' })).rejects.toThrow(/"klingon"/);
    expect(() => api.get().lines({ encoding: 'klingon' })).toThrow(/"klingon"/);
  });
});

test('an unknown charset is a ParseError, if strict', async () => {
  const api = await serving('a', 'text/csv; charset=ibm037');
  await expect(api.get().text({ strict: true })).rejects.toThrow(/unknown charset.*ibm037/);
  await expect(all(api.get().lines({ strict: true }))).rejects.toThrow(/unknown charset/);
  expect(await api.get().text({ strict: true, encoding: 'utf-8' })).toBe('a');
});

describe('an async codec', () => {
  const connect = async (handler) =>
    client((await serve(handler)).url)
      .codec({ parse: async (text) => JSON.parse(text) })
      .addon(auto(), schema(), events(), lines(), paginate());
  const readers = [
    ['json', (api) => api.get().json(), [1]],
    ['data', (api) => api.get().data(), [1]],
    ['a schema', (api) => api.get().json(z.array(z.number())), [1]],
    ['jsonLines', (api) => all(api.get().jsonLines(z.array(z.number()))), [[1]]],
    ['paginate', (api) => all(api.paginate()), [1]],
  ];
  const broken = (status) => reply('{', status, { 'content-type': 'application/json' });

  test.each(readers)(
    'is awaited by %s, and its failure is a ParseError',
    async (_, read, value) => {
      expect(await read(await connect(json([1])))).toEqual(value);
      expect((await rejection(read(await connect(broken(200))))).name).toBe('ParseError');
    },
  );

  test("is awaited for an error's data", async () => {
    expect((await rejection((await connect(json([1], 400))).get())).data).toEqual([1]);
    expect((await rejection((await connect(broken(400))).get())).data).toBe('{');
  });
});
