import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { hawser } from 'hawser';
import { form } from 'hawser/addons';
import qs from 'qs';
import { client } from '../support/client.js';
import { serve } from '../support/server.js';

const queryOf = (values) => hawser('http://127.0.0.1').query(values).toUrl().split('?')[1];

test.each([
  [{ rows: [{ sku: 'a' }, { sku: 'b', n: 3 }] }, 'rows[0][sku]=a&rows[1][sku]=b&rows[1][n]=3'],
  [{ a: [1, 2], b: { c: [3, 4] } }, 'a=1&a=2&b[c]=3&b[c]=4'],
  [{ name: { $regex: /^a/ }, ids: [/b/], none: {} }, 'name[$regex]=/^a/&ids=/b/'],
  [{ a: [[1], [2, 3]] }, 'a[0][0]=1&a[1][0]=2&a[1][1]=3'],
  [{ a: ['x', { b: [1, 2] }] }, 'a[0]=x&a[1][b]=1&a[1][b]=2'],
  [{ a: new Set([new Map([['b', 1]])]) }, 'a[0][b]=1'],
  [{ a: [new Date(0), null, new URL('http://h/')] }, 'a=1970-01-01T00:00:00.000Z&a=http://h/'],
])('%j is sent as %s', (values, query) => {
  expect(decodeURIComponent(queryOf(values))).toBe(query);
});

test('qs reads any nested value back to its shape', () => {
  const key = fc.stringMatching(/^[a-z][a-z &=é]{0,3}$/);
  const leaf = fc.string({ unit: 'grapheme', maxLength: 4 }).filter((text) => !/[\]%]/.test(text));
  const small = { minLength: 1, maxLength: 3 };
  const { record } = fc.letrec((tie) => ({
    // A repeated key cannot tell a list of one plain value from that value.
    value: fc.oneof({ maxDepth: 3 }, leaf, fc.array(leaf, { ...small, minLength: 2 }), tie('nest')),
    nest: fc.oneof({ maxDepth: 3 }, tie('record'), tie('list')),
    record: fc.dictionary(key, tie('value'), { minKeys: 1, maxKeys: 3 }),
    list: fc
      .tuple(
        fc.array(tie('value'), { maxLength: 2 }),
        fc.oneof(tie('record'), fc.array(leaf, small)),
      )
      .map(([others, nested]) => [...others, nested]),
  }));
  fc.assert(
    fc.property(record, (values) => {
      expect(qs.parse(queryOf(values), { depth: 64 })).toEqual(values);
    }),
    { seed: 14, numRuns: 300 },
  );
});

test('forms name their fields alike, and formUrl sends text as it is', async () => {
  const { url, requests } = await serve();
  const api = client(url).addon(form());
  await api.formUrl({ rows: [{ a: 1 }, { a: 2 }] }).post();
  await api.formUrl('a=%7e b&c').post();
  expect(requests.map(({ body }) => String(body))).toEqual([
    'rows%5B0%5D%5Ba%5D=1&rows%5B1%5D%5Ba%5D=2',
    'a=%7e b&c',
  ]);
  expect(requests[1].headers['content-type']).toBe('application/x-www-form-urlencoded');
});
