import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { fullTest } from '../../support/build.js';
import { json, rejection, serve, status } from '../../support/server.js';
import { all, connect, page } from './pages.js';

test('a page is fetched only when needed', async () => {
  const { api, requests } = await connect(page([1, 2], '/2'), page([], '/3'), page([3], '/4'));
  const items = api.paginate();
  for (const [value, fetched] of [
    [1, 1],
    [2, 1],
    [3, 3],
  ]) {
    expect([(await items.next()).value, requests.length]).toEqual([value, fetched]);
  }
  await items.return();
  expect(requests).toHaveLength(3);
});

test("a link is used as given, relative to the response's URL, with the client's headers", async () => {
  const { api, urls, requests } = await connect(
    status(302, { location: '/v2/a' }),
    page([1], 'b?x=a+b%2f&x=,'),
    page([2]),
  );
  expect(await all(api.auth('key').query({ size: 1 }).paginate())).toEqual([1, 2]);
  expect([urls()[2], requests[2].headers.authorization]).toEqual(['/v2/b?x=a+b%2f&x=,', 'key']);
});

test('a link to another origin is an error, and is not requested', async () => {
  const other = await serve();
  const { api } = await connect(page([1], other.url));
  const seen = [];
  const error = await rejection(all(api.paginate(), seen));
  expect([error.name, seen, other.requests]).toEqual(['PaginationError', [1], []]);
  expect(error.message).toContain('another origin');
});

test.each([
  ['loop', [page([1], '/2'), page([2], '/#top')], [1, 2]],
  ['loop', [status(302, { location: '/1' }), page([1], '/1')], [1]],
  ['invalid', [page([1], 'http://')], [1]],
])('a bad link is an error before any item repeats (%s, %#)', async (word, handlers, expected) => {
  const seen = [];
  const error = await rejection(all((await connect(...handlers)).api.paginate(), seen));
  expect([error.name, seen]).toEqual(['PaginationError', expected]);
  expect(error.message).toContain(word);
});

test('the next link is found among any others', async () => {
  const quoted = fc
    .array(fc.constantFrom(',', ';', '"', '\\', ' ', '</wrong>', '; rel=next'), { maxLength: 5 })
    .map((parts) => `title=${JSON.stringify(parts.join(''))}`);
  const parameters = fc.array(fc.oneof(quoted, fc.constantFrom('flag', 'type=text/html')), {
    maxLength: 2,
  });
  const link = (target, ...relations) =>
    fc
      .tuple(parameters, fc.constantFrom(...relations), parameters, fc.constantFrom(';', ' ; '))
      .map(([before, rel, after, gap]) => [`<${target}>`, ...before, rel, ...after].join(gap));
  const others = fc.array(
    link('/wrong', 'rel=prev', 'rel="next-archive"', 'rel=last; rel=next', 'rel=next; anchor="#a"'),
    { maxLength: 3 },
  );
  const right = link('/right?a=1,2;3', 'rel=next', 'REL = "Next"', 'rel="last next"');
  let header;
  const { api } = await connect((request, response) =>
    json([request.url], 200, request.url === '/' ? { link: header } : {})(request, response),
  );
  await fc.assert(
    fc.asyncProperty(others, fc.option(right), others, async (before, next, after) => {
      header = [...before, ...(next ? [next] : []), ...after].join(', ');
      expect(await all(api.paginate())).toEqual(next ? ['/', '/right?a=1,2;3'] : ['/']);
    }),
    { seed: 5, numRuns: 100 },
  );
});

test.each([
  ['/', ['/', '/2']],
  ['./#', ['/', '/2']],
  ['/other', ['/']],
])('a link with the anchor %s leads through %j', async (anchor, urls) => {
  const link = `</2>; rel=next; anchor="${anchor}"`;
  const { api } = await connect((request, response) =>
    json([request.url], 200, request.url === '/' ? { link } : {})(request, response),
  );
  expect(await all(api.paginate())).toEqual(urls);
});

fullTest("the base's login goes to every page", async () => {
  const { api, url, requests } = await connect(page([1], '/2'), page([2], '/3'), page([3]));
  expect(await all(api.base(url.replace('//', '//ada:s%40lt@')).paginate())).toEqual([1, 2, 3]);
  expect(requests.map(({ headers }) => headers.authorization)).toEqual(
    Array(3).fill(`Basic ${btoa('ada:s@lt')}`),
  );
});

test("the base's own fields are added where a link has none of that name", async () => {
  const { api, urls } = await connect(
    page([1], '/a?at=2'),
    page([2], '/a?api-version=8'),
    page([3], '/b'),
    page([4]),
  );
  await all(api.base(`${api.toUrl()}?api-version=7`).query({ top: 1 }).paginate());
  expect(urls().slice(1)).toEqual([
    '/a?at=2&api-version=7',
    '/a?api-version=8',
    '/b?api-version=7',
  ]);
});
