import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { hawser } from 'hawser';
import { client } from '../support/client.js';
import { serve } from '../support/server.js';

const api = hawser('https://api.test/');

const queryOf = (built) => built.toUrl().replace(/^[^?]*\??/, '');

test.each([
  [{ a: 1, b: 'x' }, 'a=1&b=x'],
  [
    [
      ['a', 1],
      ['a', 2],
    ],
    'a=1&a=2',
  ],
  [new URLSearchParams('a=x+y&a=2'), 'a=x%20y&a=2'],
  ['?a=%7e+&b', 'a=%7e+&b'],
  [{ a: 0, b: false, c: '' }, 'a=0&b=false&c='],
  [{ a: [1, 2] }, 'a=1&a=2'],
  [{ a: { b: { c: 1 } } }, 'a%5Bb%5D%5Bc%5D=1'],
  [{ at: new Date(0) }, 'at=1970-01-01T00%3A00%3A00.000Z'],
  [{ 'a b': 'c d+&=' }, 'a%20b=c%20d%2B%26%3D'],
  [{ id: 2n ** 64n }, 'id=18446744073709551616'],
  [{}, ''],
])('%p is written as %p', (values, text) => {
  expect(queryOf(api.query(values))).toBe(text);
});

test('a later key replaces every earlier pair of that key', () => {
  expect(queryOf(api.query('a=1&b=2&a=3').query({ a: 4 }))).toBe('b=2&a=4');
});

test('undefined and null remove a key, nested ones too', () => {
  expect(
    api
      .query({ a: 1, b: 2, c: { d: 3 } })
      .query({ a: undefined, b: null, c: null })
      .toUrl(),
  ).toBe('https://api.test/');
});

test('a signed query arrives byte for byte, and a fragment never does', async () => {
  const server = await serve();
  const signed = 'sig=a%2fb+c%3D&flag&list=1,2&t=%7E';
  await client(`${server.url}/f?${signed}#secret`).query({ page: 2 }).get('#more').text();
  expect(server.requests[0].url).toBe(`/f?${signed}&page=2`);
});

test('property: merging acts as assignment to a map', () => {
  const key = fc.constantFrom('a', 'b', 'a b', 'é', '&', '=', '%', '+', '?a', '#');
  const value = fc.oneof(
    fc.string({ unit: 'grapheme' }),
    fc.integer(),
    fc.boolean(),
    fc.constantFrom(null, undefined),
    fc.array(fc.string()),
  );
  fc.assert(
    fc.property(fc.array(fc.dictionary(key, value)), (steps) => {
      const url = new URL(steps.reduce((built, step) => built.query(step), api).toUrl());
      const expected = new URLSearchParams();
      for (const [name, last] of Object.entries(Object.assign({}, ...steps)))
        for (const item of [last ?? []].flat()) expected.append(name, String(item));
      url.searchParams.sort();
      expected.sort();
      expect(String(url.searchParams)).toBe(String(expected));
    }),
    { seed: 4 },
  );
});

test('property: pairs that are not replaced keep their bytes', () => {
  fc.assert(
    fc.property(
      fc.array(fc.stringMatching(/^[a-c]{1,2}(=[a-zA-F\d%+,:~=/]{0,8})?$/), { minLength: 1 }),
      (pairs) => {
        const text = pairs.join('&');
        expect(queryOf(hawser(`https://api.test/?${text}`).query({ z: 1 }).query({ z: 2 }))).toBe(
          `${text}&z=2`,
        );
      },
    ),
    { seed: 5 },
  );
});
