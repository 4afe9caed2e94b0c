import { expect, test } from '@jest/globals';
import { fullTest } from '../support/build.js';
import { client } from '../support/client.js';
import { rejection, reply, serve, status } from '../support/server.js';

const answering = async (body, type) =>
  client((await serve(reply(body, 200, type ? { 'content-type': type } : {}))).url);

test('each reader gives its kind of value', async () => {
  const api = await answering('"é"', 'application/json');
  const bytes = [34, 195, 169, 34];
  expect(await api.get().json()).toBe('é');
  expect(await api.get().text()).toBe('"é"');
  expect([...(await api.get().bytes())]).toEqual(bytes);
  expect([...new Uint8Array(await api.get().arrayBuffer())]).toEqual(bytes);
  const blob = await api.get().blob();
  expect([blob.type, await blob.text()]).toEqual(['application/json', '"é"']);
  for (const response of [await api.get(), await api.get().res()]) {
    expect(response).toBeInstanceOf(Response);
    expect(await response.json()).toBe('é');
  }
});

test('formData reads a form, and anything else is a ParseError', async () => {
  expect(
    (await (await answering('a=1', 'application/x-www-form-urlencoded')).get().formData()).get('a'),
  ).toBe('1');
  expect((await rejection((await answering('a', 'text/html')).get().formData())).name).toBe(
    'ParseError',
  );
});

test('.json() chained at once sets Accept, unless the user did', async () => {
  const server = await serve();
  const api = client(server.url);
  await api
    .get()
    .notFound(() => null)
    .json();
  await api.accept('a/b').get().json();
  await api.get().text();
  expect(server.requests.map(({ headers }) => headers.accept)).toEqual([
    'application/json',
    'a/b',
    expect.not.stringContaining('json'),
  ]);
});

test.each([200, 204])('an empty %d gives undefined', async (code) => {
  const api = client((await serve(status(code))).url);
  expect(await api.get().json()).toBeUndefined();
  expect(await api.head().json()).toBeUndefined();
  expect(await api.get().text()).toBe('');
});

fullTest.each([
  ['UTF-8 by default', Buffer.from('"é€"'), undefined],
  ['an unknown charset as UTF-8', Buffer.from('"é€"'), 'a/b; charset=nope'],
  ['a UTF-8 mark over the charset', Buffer.from('\ufeff"é€"'), 'a/b; charset=shift_jis'],
  ['a UTF-16LE mark', Buffer.from('\ufeff"é€"', 'utf16le'), 'a/b; charset=utf-8'],
  ['a UTF-16BE mark', Buffer.from('\ufeff"é€"', 'utf16le').swap16(), undefined],
  ['a declared charset', Buffer.from([34, 0xe9, 0x80, 34]), 'a/b; Charset="ISO-8859-1"'],
])('decodes %s', async (_, bytes, type) => {
  const api = await answering(bytes, type);
  expect(await api.get().text()).toBe('"é€"');
  expect(await api.get().json()).toBe('é€');
});

test('JSON that is labelled Latin-1 but is valid UTF-8 is UTF-8', async () => {
  expect(await (await answering('"é"', 'application/json; charset=iso-8859-1')).get().json()).toBe(
    'é',
  );
});

test('JSON that does not decode names the encoding, and spoils no later call', async () => {
  const error = await rejection(
    (await answering(Buffer.from([34, 0xe9, 34]), 'application/json')).get().json(),
  );
  expect(error.name).toBe('ParseError');
  expect(error.message).toMatch(/utf-8/i);
  expect(await (await answering('\ufeff"é"')).get().json()).toBe('é');
});

test('HTML in place of JSON names the content type', async () => {
  const error = await rejection((await answering('<html>', 'text/html')).get().json());
  expect([error.name, error.text, error.response.status]).toEqual(['ParseError', '<html>', 200]);
  expect(error.message).toContain('text/html');
});

test('a schema without the addon is an error that no catcher hides', async () => {
  const api = (await answering('1')).anyError(() => null);
  await expect(async () => api.get().json({ '~standard': {} })).rejects.toThrow(/schema\(\)/);
});

test.each([
  'text/plain; charset=UTF-8',
  'Text/HTML',
  'multipart/mixed; boundary="a B"',
  'nonsense',
])("a blob of %s has the type of the response's own", async (type) => {
  const { url } = await serve(reply('a', 200, { 'content-type': type }));
  expect((await client(url).get().blob()).type).toBe((await (await fetch(url)).blob()).type);
});
