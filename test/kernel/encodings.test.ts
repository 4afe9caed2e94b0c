import { describe, expect, test } from '@jest/globals';
import { auto, paginate, schema, streams } from 'hawser/addons';
import { z } from 'zod';
import { all } from '../addons/streams/reading.js';
import { client } from '../support/client.js';
import { guardTest } from '../support/guards.js';
import { json, rejection, reply, serve } from '../support/server.js';

const latin1 = (text) => Buffer.from(text, 'latin1');
const GBK = Buffer.from('d6d0cec4', 'hex');

async function serving(body, type) {
  const { url } = await serve(reply(body, 200, type ? { 'content-type': type } : {}));
  return client(url).addon(streams(), auto());
}

guardTest.each(['windows-1251', 'gbk', 'shift_jis', 'utf-16', 'iso-2022-jp'])(
  'JSON that is valid UTF-8 is UTF-8 under the label %s',
  async (label) => {
    const api = await serving('"Привет"', `application/json; charset=${label}`);
    expect(await api.get().json()).toBe('Привет');
    expect(await api.get().text()).toBe('"Привет"');
    expect(await all(api.get().jsonLines())).toEqual(['Привет']);
    expect(await all(api.get().lines())).toEqual(['"Привет"']);
  },
);

guardTest.each([
  ['windows-1251', Buffer.from('22cff022', 'hex'), 'Пр'],
  ['utf-16le', Buffer.from('"ab"', 'utf16le'), 'ab'],
  ['iso-2022-jp', Buffer.from('221b244224221b284222', 'hex'), 'あ'],
])('JSON that really is %s is read so', async (label, body, value) => {
  const api = await serving(body, `application/json; charset=${label}`);
  expect([await api.get().json(), await all(api.get().jsonLines())]).toEqual([value, [value]]);
});

guardTest('a declaration after other text counts if the body is not UTF-8', async () => {
  const text = 'Warning: in index.php\n<meta charset="latin1">é';
  for (const bytes of [latin1(text), Buffer.from(text)])
    expect(await (await serving(bytes, 'text/html')).get().text()).toBe(text);
});

describe.each([
  ['application/rss+xml', `<?xml version="1.0" encoding='ISO-8859-1'?>\n<a>é</a>`, latin1],
  [undefined, '<?xml version="1.0" encoding="windows-1252"?>\n<a>é</a>', latin1],
  ['text/html', '<!doctype html>\n<title>é</title>\n<META Charset=latin1>', latin1],
  ['text/html', `<meta content="text/html; charset=latin1" http-equiv='Content-Type'>\né`, latin1],
  ['text/html', '<meta charset="nonsense"><meta charset="latin1"/>é', latin1],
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
  guardTest('is read whole', async () => {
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
        .addon(streams());
      expect(await all(api.get().lines())).toEqual(text.split('\n'));
    }
  });
});

guardTest('a feed that is served as plain text keeps its letters', async () => {
  const text = '<?xml version="1.0" encoding="latin1"?><a>é</a>';
  expect(await (await serving(latin1(text), 'text/plain')).get().text()).toBe(text);
});

test('a slow page gives its first line without waiting for a declaration', async () => {
  const { url } = await serve((_, response) =>
    response.writeHead(200, { 'content-type': 'text/html' }).write('<p>a\n'),
  );
  const lines = client(url).addon(streams()).get().lines();
  expect((await lines.next()).value).toBe('<p>a');
  await lines.return();
});

test('of several content types the last valid one counts', async () => {
  const api = await serving('[1]', ['text/plain', 'application/json', '*/*']);
  expect(await api.get().data()).toEqual([1]);
  expect((await api.get().blob()).type).toBe('application/json');
});

describe('a file with no label', () => {
  test('loses its letters by default, and keeps them if the encoding is named', async () => {
    const api = await serving(GBK, 'text/csv');
    expect(await api.get().text()).toContain('\ufffd');
    expect(await api.get().text({ encoding: 'gbk', strict: true })).toBe('中文');
    expect(await all(api.get().lines({ encoding: 'GB2312' }))).toEqual(['中文']);
  });

  test('is read by the named encoding, and not by a wrong label', async () => {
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

guardTest('an unknown charset is a ParseError, if strict', async () => {
  const api = await serving('a', 'text/csv; charset=ibm037');
  await expect(api.get().text({ strict: true })).rejects.toThrow(/unknown charset.*ibm037/);
  await expect(all(api.get().lines({ strict: true }))).rejects.toThrow(/unknown charset/);
  expect(await api.get().text({ strict: true, encoding: 'utf-8' })).toBe('a');
});

describe('an async codec', () => {
  const connect = async (handler) =>
    client((await serve(handler)).url)
      .codec({ parse: async (text) => JSON.parse(text) })
      .addon(auto(), schema(), streams(), paginate());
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
