import { equal, ok, rejection, test } from '../harness.mjs';
import { isWhole, plan } from '../host.mjs';

const typed = (type, reply) => plan({ ...reply, headers: { 'content-type': type } });

test('each reader gives the body', async () => {
  const { api } = await plan({ json: { a: 'é' } });
  equal(await api.get().json(), { a: 'é' });
  equal(await api.get().text(), '{"a":"é"}');
  equal((await api.get().bytes()).length, 10);
  equal((await api.get().arrayBuffer()).byteLength, 10);
  const blob = await api.get().blob();
  equal([blob.size, blob.type.split(';')[0]], [10, 'application/json']);
  const response = await api.get();
  ok(response instanceof Response, 'Not a Response');
  equal(await response.json(), { a: 'é' });
  const form = await typed('application/x-www-form-urlencoded', { text: 'a=b+c' });
  equal((await form.api.get().formData()).get('a'), 'b c');
});

test('an empty body is undefined as JSON', async () => {
  const { api } = await plan({ status: 204 }, {});
  equal([await api.get().json(), await api.get().json()], [undefined, undefined]);
});

test('a large compressed body is decoded', async () => {
  const { api } = await plan({ size: 1_000_000, gzip: true });
  ok(isWhole(await api.get().bytes(), 1_000_000), 'The bytes differ');
});

for (const [label, charset, hex, text] of [
  ['a UTF-8 mark', 'iso-8859-1', 'efbbbf22c3a922', 'é'],
  ['a UTF-16LE mark', 'utf-8', 'fffe2200e9002200', 'é'],
  ['a UTF-16BE mark', 'utf-8', 'feff002200e90022', 'é'],
  ['Latin-1', 'iso-8859-1', '2280e99222', '€é’'],
  ['windows-1251', 'windows-1251', '22e4e022', 'да'],
  ['Shift_JIS', 'shift_jis', '2293fa967b22', '日本'],
  ['GBK', 'gbk', '22d6d0cec422', '中文'],
  ['an unknown charset', 'nonsense', '22c3a922', 'é'],
]) {
  test(`text and JSON are decoded under ${label}`, async () => {
    const { api } = await typed(`application/json; charset=${charset}`, { hex });
    equal([await api.get().text(), await api.get().json()], [`"${text}"`, text]);
  });
}

test('invalid UTF-8 is refused unless text is lenient, and spoils no later body', async () => {
  const { api } = await plan(
    { hex: '22e922' },
    { hex: '22e922' },
    { hex: '2222e2' },
    { hex: 'efbbbf31' },
  );
  await rejection(api.get().text(), 'ParseError');
  equal(await api.get().text({ strict: false }), '"\ufffd"');
  await rejection(api.get().json(), 'ParseError');
  equal([await api.get().json(), await api.get().json()], [1, 1]);
});

test('HTML in place of JSON is a ParseError', async () => {
  const { api } = await typed('text/html', { text: '<p>' });
  const error = await rejection(api.get().json(), 'ParseError');
  equal([error.text, error.message.includes('text/html')], ['<p>', true]);
});

test('maxBytes ends a body and closes its connection', async () => {
  const { api, closed } = await plan({ size: 100_000, end: 'trickle' });
  await rejection(api.maxBytes(1000).get().bytes(), 'TooLargeError');
  await closed();
});
