import { describe, expect, test } from '@jest/globals';
import { hawser } from 'hawser';
import { form } from 'hawser/addons';

const api = hawser('https://api.test').addon(form());
const nested = (depth) => Array.from({ length: depth }).reduce((inner) => ({ a: inner }), 1);

const object = { wide: Array(1000).fill(1) };
Object.assign(object, { left: object, right: object });
const list = [];
list.push(list, list);
const map = new Map();
map.set('a', map).set('b', map);
const endless = { toJSON: () => ({ a: { ...endless }, b: { ...endless } }) };

describe.each(['query', 'formUrl', 'formData'])('.%s()', (method) => {
  test.each([
    ['a circular object', object],
    ['a circular list', list],
    ['a circular Map', map],
    ['a toJSON without end', endless],
    ['65 levels', nested(65)],
    ['100,000 levels', nested(100_000)],
  ])('refuses %s by name', (_, filter) => {
    expect(() => api[method]({ filter })).toThrow(
      new TypeError('"filter" must be at most 64 levels deep, and not circular'),
    );
  });
});

test('64 levels are written, and so is an object that occurs twice', () => {
  const shared = { a: 1 };
  expect(decodeURI(api.query({ deep: nested(64), pair: { x: shared, y: shared } }).toUrl())).toBe(
    `https://api.test?deep${'[a]'.repeat(64)}=1&pair[x][a]=1&pair[y][a]=1`,
  );
});

const keys = (from, to) => Array.from({ length: to - from }, (_, n) => `k${from + n}`);
const valued = (names, value) => names.map((name) => [name, value]);

test('two large queries merge', () => {
  const [, query] = api
    .query(valued(keys(0, 20_000), 1))
    .query(valued(keys(10_000, 30_000), 2))
    .toUrl()
    .split('?');
  expect(query).toBe(
    String(
      new URLSearchParams([...valued(keys(0, 10_000), 1), ...valued(keys(10_000, 30_000), 2)]),
    ),
  );
});

test('a long chain keeps every step, and a client from its middle stays as it was', async () => {
  const seen = [];
  const start = api.use((request) => (seen.push(request), new Response()));
  const chain = [start];
  for (const key of keys(0, 1000)) {
    const values = { [key]: 'v', last: key };
    chain.push(chain.at(-1).url('a').query(values).headers(values).options(values).context(values));
  }
  for (const length of [1000, 777]) {
    await chain[length].get();
    const { url, headers, options, context } = seen.at(-1);
    const expected = Object.fromEntries([
      ...valued(keys(0, length), 'v'),
      ['last', `k${length - 1}`],
    ]);
    expect(url).toBe(`https://api.test${'/a'.repeat(length)}?${new URLSearchParams(expected)}`);
    expect([headers, options, context]).toEqual([expected, expected, expected]);
  }
});
