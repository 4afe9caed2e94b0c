import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { hawser } from 'hawser';
import { files } from 'hawser/addons';
import { client } from '../support/client.js';
import { reply, serve } from '../support/server.js';

async function nameOf(disposition, path = '/reports/fall%20back.csv?v=1') {
  const headers = disposition ? { 'content-disposition': disposition } : {};
  const api = hawser('https://api.test').transport(async () => new Response('', { headers }));
  return (await api.addon(files()).get(path).file()).name;
}

test('a file has the bytes, the type, the name and the date', async () => {
  const headers = {
    'content-type': 'text/csv',
    'content-disposition': 'attachment; filename="a.csv"',
    'last-modified': new Date(5000).toUTCString(),
  };
  const { url } = await serve(reply('1,2', 200, headers));
  const file = await client(url).addon(files()).get().file();
  expect([await file.text(), file.type, file.name, file.lastModified]).toEqual([
    '1,2',
    'text/csv',
    'a.csv',
    5000,
  ]);
});

test.each([
  ['attachment; filename=a.txt', 'a.txt'],
  ['INLINE; FILENAME= "an example.html"', 'an example.html'],
  ['attachment; filename="a;b \\"c\\".txt"; size=1', 'a;b _c_.txt'],
  [`attachment; filename="EURO rates"; filename*=utf-8''%e2%82%ac%20rates`, '€ rates'],
  [`attachment; filename*=iso-8859-1'en'%A3%20rates`, '£ rates'],
  [`attachment; filename*="UTF-8''%C3%A5.txt"`, 'å.txt'],
  [`attachment; filename*=UTF-8''%ff; filename=plain.txt`, 'plain.txt'],
  [`attachment; filename*0*=UTF-8''%C3%A5; filename*1=.txt`, 'å.txt'],
  ['attachment; filename=two words.txt', 'two words.txt'],
  ['filename=untyped.txt', 'untyped.txt'],
  ['attachment; filename="\xc3\xa5.txt"', 'å.txt'],
  ['attachment; filename="\xe5.txt"', 'å.txt'],
  ['attachment; filename="%C3%A5 100%.txt"', 'å 100%.txt'],
  ['attachment; filename="=?UTF-8?B?w6UudHh0?="', 'å.txt'],
  ['attachment; filename="=?ISO-8859-1?Q?=E5_b?= =?UTF-8?Q?.txt?="', 'å b.txt'],
  ['attachment; name="filename=no"; filename="unclosed.txt', 'unclosed.txt'],
  ['attachment; filename="../../etc/passwd"', 'passwd'],
  ['attachment; filename="C:\\Users\\a.txt"', 'a.txt'],
  [`attachment; filename*=UTF-8''..%2F%00a%0A%E2%80%AE.txt`, 'a.txt'],
  ['attachment; filename=".."', 'fall back.csv'],
  ['attachment; filename=a.bin, attachment; filename=a.bin', 'a.bin'],
  [`attachment; filename*=UTF-8''a.bin, attachment; filename*=UTF-8''a.bin`, 'a.bin'],
  ['attachment; filename="a.bin", attachment; filename="b.bin"', 'a.bin'],
  ['attachment; filename=voil\xc3\xa0 ; size=1', 'voilà'],
  ['attachment; filename="a"b".bin"', 'a_b_.bin'],
  ['attachment; filename="report \\(1\\).pdf"', 'report (1).pdf'],
  ['attachment; filename="f\\oo.html"', 'foo.html'],
  ['attachment; filename=.npmrc', 'npmrc'],
  ['attachment; filename="a.tar".gz', 'a.tar.gz'],
  ['attachment; filename="~a\tb.txt"', '_a b.txt'],
  [`attachment; filename*=UTF-8''a%CC%88%E2%80%8B.txt`, '\xe4.txt'],
  ['attachment; filename="=?bogus?Q?a.txt?="', 'fall back.csv'],
  ['attachment; filename=NUL', '_NUL'],
  ['attachment; filename="com1.tar.gz. "', '_com1.tar.gz'],
  ['attachment; filename=console.log', 'console.log'],
  ['attachment; filename="a?b<c>*|.txt"', 'a_b_c___.txt'],
  ['attachment; filename=""; filename=b.bin', 'b.bin'],
  ['attachment', 'fall back.csv'],
  [`attachment; filename=${'a'.repeat(300)}.pdf`, `${'a'.repeat(251)}.pdf`],
])('%s gives %s', async (disposition, name) => expect(await nameOf(disposition)).toBe(name));

test.each([
  ['/', 'download'],
  ['', 'download'],
  ['/a/..%2F..%2Fb', 'b'],
])('with no name given, %j gives %s', async (path, name) =>
  expect(await nameOf(undefined, path)).toBe(name),
);

test('no name holds a folder, a control character or only dots', async () => {
  const piece = fc.constantFrom(
    ...`. .. / \\ : " ; a %2F %5C %00 %0d %2e %C2%85 =?utf-8?q? =2F ?= UTF-8''`.split(' '),
    ' ',
  );
  const property = fc.asyncProperty(
    fc.constantFrom('filename=', 'filename="', 'filename*='),
    fc.array(piece),
    async (start, pieces) =>
      expect(await nameOf(`attachment; ${start}${pieces.join('')}`)).not.toMatch(
        /[/\\:\p{Cc}]|^[. ]*$/u,
      ),
  );
  await fc.assert(property, { seed: 1, numRuns: 500 });
});
