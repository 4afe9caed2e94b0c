import { describe, expect, test } from '@jest/globals';
import busboy from 'busboy';
import fc from 'fast-check';
import { form, jsonPart, queryStyle } from 'hawser/addons';
import qs from 'qs';
import { fullTest } from '../support/build.js';
import { client } from '../support/client.js';
import { serve } from '../support/server.js';

const api = client('https://a.test/');
const write = (options, values) =>
  api
    .addon(queryStyle(options))
    .query(values)
    .toUrl()
    .replace(/^[^?]*\??/, '');
const readable = (text) => text.replaceAll('%5B', '[').replaceAll('%5D', ']');

test.each([
  [{}, 'a=1&a=2&f[t]=x&f[t]=y&o[0][n]=1&o[1][n]=2'],
  [{ arrays: 'brackets' }, 'a[]=1&a[]=2&f[t][]=x&f[t][]=y&o[][n]=1&o[][n]=2'],
  [{ arrays: 'indices' }, 'a[0]=1&a[1]=2&f[t][0]=x&f[t][1]=y&o[0][n]=1&o[1][n]=2'],
  [{ arrays: 'comma' }, 'a=1,2&f[t]=x,y&o[0][n]=1&o[1][n]=2'],
  [{ arrays: 'pipe', objects: 'dots' }, 'a=1|2&f.t=x|y&o[0].n=1&o[1].n=2'],
  [
    { arrays: 'comma', fields: { a: { arrays: 'brackets' } } },
    'a[]=1&a[]=2&f[t]=x,y&o[0][n]=1&o[1][n]=2',
  ],
])('%j', (options, expected) => {
  expect(
    readable(
      write(options, { a: [1, 2], f: { t: ['x', 'y'] }, o: [{ n: 1 }, { n: 2 }], none: [] }),
    ),
  ).toBe(expected);
});

test.each([
  [{ style: 'form' }, 'c=blue&c=black', 'R=100&G=200'],
  [{ explode: false }, 'c=blue,black', 'c=R,100,G,200'],
  [{ style: 'spaceDelimited' }, 'c=blue%20black', 'c=R%20100%20G%20200'],
  [{ style: 'pipeDelimited' }, 'c=blue%7Cblack', 'c=R%7C100%7CG%7C200'],
  [{ style: 'pipeDelimited', explode: true }, 'c=blue&c=black', 'R=100&G=200'],
  [{ style: 'deepObject', explode: true }, 'c[0]=blue&c[1]=black', 'c[R]=100&c[G]=200'],
])("OpenAPI's %j", (options, list, object) => {
  expect(readable(write(options, { c: ['blue', 'black'] }))).toBe(list);
  expect(readable(write(options, { c: { R: 100, G: 200 } }))).toBe(object);
});

test('a separator inside a value stays apart, or is refused where it cannot', () => {
  expect(write({ arrays: 'comma' }, { a: ['1,2', '3'], b: '4,5' })).toBe('a=1%2C2,3&b=4%2C5');
  expect(write({ arrays: 'pipe' }, { a: ['1|2', '3'] })).toBe('a=1%7C2|3');
  expect(() => write({ arrays: 'space' }, { a: ['1 2'] })).toThrow('Each value of "a"');
  expect(() => write({ objects: 'comma' }, { a: { b: [1] } })).toThrow('"a" must be flat');
});

test('qs reads back any nested value that is written with indices', () => {
  const key = fc.stringMatching(/^[a-e]{1,3}$/);
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.string({ unit: 'grapheme' }),
      fc.array(tie('value'), { minLength: 1, maxLength: 3 }),
      fc.dictionary(key, tie('value'), { minKeys: 1, maxKeys: 3 }),
    ),
  }));
  fc.assert(
    fc.property(value, (a) => {
      expect(qs.parse(write({ arrays: 'indices' }, { a }))).toEqual({ a });
    }),
    { seed: 17, numRuns: 300 },
  );
});

test('it counts wherever it is added, leaves ready-made text alone, and later keys still replace', () => {
  const list = [1, 2];
  const asked = api.query('r=1&r=2').query({ a: list, f: { t: [1] }, b: [0] });
  list.push(3);
  const styled = asked.addon(queryStyle({ arrays: 'comma' })).query({ f: undefined, b: [4, 5] });
  expect(styled.toUrl()).toBe('https://a.test/?r=1&r=2&a=1,2&b=4,5');
  expect(styled.without('queryStyle').toUrl()).toBe('https://a.test/?r=1&r=2&a=1&a=2&b=4&b=5');
});

test('a name that a style makes replaces that of an earlier step, and brackets are not doubled', () => {
  const searchOf = (built, options) =>
    readable(built.addon(queryStyle(options)).toUrl().split('?')[1]);
  expect(
    searchOf(api.query('o.p=1&r=1&r=2').query({ o: { p: [2, 3] } }), { objects: 'dots' }),
  ).toBe('r=1&r=2&o.p=2&o.p=3');
  expect(searchOf(api.query({ n: 1 }).query({ a: { n: 2 }, b: { n: 3 } }), { style: 'form' })).toBe(
    'n=2&n=3',
  );
  expect(searchOf(api.query({ 't[]': [1, 2] }), { arrays: 'brackets' })).toBe('t[]=1&t[]=2');
});

test.each([new Map([[1, 2]]), { a: new Set([1]) }, undefined])(
  'jsonPart refuses %p, which JSON would lose',
  (value) => {
    expect(() => jsonPart(value)).toThrow('a value that JSON can hold');
  },
);

fullTest('a wrong option is refused', () => {
  expect(() => queryStyle({ arrays: 'csv' })).toThrow('one of repeat');
  expect(() => queryStyle({ fields: { a: 'comma' } })).toThrow('queryStyle a');
});

describe('in forms', () => {
  const comma = queryStyle({ arrays: 'comma' });

  function partsOf({ headers, body }) {
    const parts = [];
    return new Promise((resolve) =>
      busboy({ headers })
        .on('field', (name, value, { mimeType }) => parts.push([name, value, mimeType]))
        .on('file', (name, file, { filename }) => (parts.push([name, filename]), file.resume()))
        .on('close', () => resolve(parts))
        .end(body),
    );
  }

  test('URL-encoded, with the style added before or after', async () => {
    const { url, requests } = await serve();
    const values = { a: ['1,2', '3'], b: 'c d' };
    await client(url).addon(form(), comma).formUrl(values).query(values).post().text();
    await client(url).addon(form()).formUrl(values).addon(comma).post().text();
    expect(requests[0].url).toBe('/?a=1%2C2,3&b=c%20d');
    for (const { body, headers } of requests) {
      expect(String(body)).toBe('a=1%2C2,3&b=c+d');
      expect(headers['content-type']).toMatch(/^application\/x-www-form-urlencoded/);
    }
  });

  fullTest('an object under the content type of a form', async () => {
    const { url, requests } = await serve();
    await client(url)
      .addon(comma)
      .content('application/x-www-form-urlencoded')
      .post({ a: [1, 2] })
      .text();
    expect(String(requests[0].body)).toBe('a=1,2');
  });

  test('multipart, with files and one JSON part', async () => {
    const { url, requests } = await serve();
    const files = ['1.txt', '2.txt'].map((name) => new File(['x'], name));
    const base = client(url).addon(
      form(),
      queryStyle({ arrays: 'brackets', fields: { ids: { explode: false } } }),
    );
    await base
      .formData({ files, ids: [1, 2], meta: jsonPart({ a: [1, null] }) })
      .post()
      .text();
    expect(await partsOf(requests[0])).toEqual([
      ['files[]', '1.txt'],
      ['files[]', '2.txt'],
      ['ids', '1,2', 'text/plain'],
      ['meta', '{"a":[1,null]}', 'application/json'],
    ]);
    expect(() => base.formData({ ids: ['1,2'] }).post()).toThrow('without ","');
  });
});
