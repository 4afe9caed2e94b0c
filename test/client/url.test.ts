import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { hawser } from 'hawser';
import { client } from '../support/client.js';
import { serve } from '../support/server.js';

const api = hawser('https://api.test/v1');

test('base replaces the whole URL, from a string or a URL, without surrounding white space', () => {
  expect(api.query({ a: 1 }).base(' https://b.test/x?y=1\n').toUrl()).toBe('https://b.test/x?y=1');
  const url = new URL('https://b.test/x');
  const derived = api.base(url);
  url.pathname = '/y';
  expect(derived.toUrl()).toBe('https://b.test/x');
});

test.each([
  ['https://a.test', 'x', 'https://a.test/x'],
  ['https://a.test/v1/', '/x/', 'https://a.test/v1/x/'],
  ['https://a.test/v1?k=1', 'x?b=2#top', 'https://a.test/v1/x?k=1&b=2'],
  ['https://a.test/v1', '', 'https://a.test/v1'],
  ['https://a.test/v1', '?b=2', 'https://a.test/v1?b=2'],
  ['https://a.test/v1', 'jobs:cancel', 'https://a.test/v1/jobs:cancel'],
  ['https://a.test/v1?k=1', 'https://a.test/next?p=2', 'https://a.test/next?p=2'],
  ['https://A.test:443/v1', 'https://a.test/x', 'https://a.test/x'],
  ['', 'https://b.test/x', 'https://b.test/x'],
  ['/api', 'users', '/api/users'],
  ['https://a.test', 'go?to=https://b.test', 'https://a.test/go?to=https://b.test'],
])('%s and %s join as %s', (base, path, joined) => {
  expect(hawser(base).url(path).toUrl()).toBe(joined);
});

test.each([
  'https://b.test/x',
  'http://api.test/x',
  'https://api.test:8443/x',
  'https://api.test.b.test/',
  'https://api.test@b.test/',
  ' HTTPS://b.test',
])('refuses %s and points to .base()', (url) => {
  expect(() => api.url(url)).toThrow(/\.base\(\)/);
});

test('placeholders are percent-encoded', () => {
  expect(api.url('/{a}/{b}/{a}', { a: 'x/y?z#é %', b: 0 }).toUrl()).toBe(
    'https://api.test/v1/x%2Fy%3Fz%23%C3%A9%20%25/0/x%2Fy%3Fz%23%C3%A9%20%25',
  );
});

test.each([undefined, null, '', '.', '..', {}])(
  'refuses the placeholder value %p by name',
  (userId) => {
    expect(() => api.url('/users/{userId}', { userId })).toThrow(/userId/);
  },
);

test('toUrl is what the server receives', async () => {
  const server = await serve();
  const built = client(server.url).url('/a/{b}', { b: 'c d' }).query({ e: 'f g' });
  await built.get().text();
  expect(server.url + server.requests[0].url).toBe(built.toUrl());
});

test('a relative base works where there is a location', async () => {
  const server = await serve();
  globalThis.location = new URL(`${server.url}/app/page`);
  try {
    await client('/api').get('users').text();
  } finally {
    delete globalThis.location;
  }
  expect(server.requests[0].url).toBe('/api/users');
});

test('property: segments join with exactly one slash, and the query stays', () => {
  const slashes = fc.constantFrom('', '/', '//');
  fc.assert(
    fc.property(
      fc.array(fc.tuple(slashes, fc.stringMatching(/^[a-z\d_-]{1,6}$/), slashes), { minLength: 1 }),
      (parts) => {
        const joined = parts
          .reduce((built, part) => built.url(part.join('')), api.query('k=%7e'))
          .url('end');
        expect(joined.toUrl()).toBe(
          `https://api.test/v1/${parts.map((part) => part[1]).join('/')}/end?k=%7e`,
        );
      },
    ),
    { seed: 1 },
  );
});

test('property: no path moves a call to another host', () => {
  const piece = fc.constantFrom(
    '/',
    '//',
    '\\',
    '\t',
    '\n',
    ' ',
    '\0',
    '@',
    ':',
    '.',
    '..',
    '?',
    '#',
    'https:',
    'https://',
    'b.test',
    'api.test',
    '%2f',
  );
  fc.assert(
    fc.property(
      fc.constantFrom('https://api.test', 'https://api.test/v1/', '/', '/api'),
      fc.array(piece, { maxLength: 7 }),
      (base, pieces) => {
        let url;
        try {
          url = hawser(base).url(pieces.join('')).toUrl();
        } catch (error) {
          expect(error.name).toBe('TypeError');
          return;
        }
        expect(new URL(url, 'https://api.test').origin).toBe('https://api.test');
      },
    ),
    { seed: 2, numRuns: 2000 },
  );
});

test('property: a placeholder value stays one segment and decodes to itself', () => {
  fc.assert(
    fc.property(
      fc.string({ unit: 'grapheme', minLength: 1 }).filter((id) => !/^\.\.?$/.test(id)),
      (id) => {
        expect(
          new URL(api.url('/{id}/x', { id }).toUrl()).pathname.split('/').map(decodeURIComponent),
        ).toEqual(['', 'v1', id, 'x']);
      },
    ),
    { seed: 3 },
  );
});

test('braces in a URL object are not placeholders', () => {
  const link = new URL('https://a.test/s?fields=a{b}');
  expect(hawser('https://a.test').url(link).toUrl()).toBe(link.href);
});

test('a query that starts with a question mark keeps it', () => {
  expect(api.url('/p??b=1').toUrl()).toBe('https://api.test/v1/p??b=1');
});

test.each([
  '{?sea}',
  '{?sea,scale}',
  '{&sea,scale}',
  '{/sea,scale}',
  '{;sea,scale}',
  '{#sea,scale}',
])('the template %s is refused', (template) => {
  const api = hawser('http://127.0.0.1');
  expect(() => api.url(`/charts${template}`, { sea: 'north', scale: 5 })).toThrow(TypeError);
});
