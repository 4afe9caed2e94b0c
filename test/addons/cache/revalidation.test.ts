import { describe, expect, test } from '@jest/globals';
import { cacheStatus } from 'hawser/addons';
import { rejection, reply, sequence } from '../../support/server.js';
import { ask, FRESH, pass, setup, STORED, twice, versions } from './setup.js';

const TAGGED = { ...FRESH, etag: '"a"' };

test.each([
  ['etag', 'if-none-match', 'W/"a"'],
  ['last-modified', 'if-modified-since', 'Wed, 01 Jan 2020 00:00:00 GMT'],
])('a stale entry is validated by its %s', async (validator, condition, value) => {
  const { api, server } = await setup(
    versions({ ...FRESH, [validator]: value }, { validates: {} }),
  );
  await ask(api);
  pass(61);
  expect(await twice(api)).toEqual(['revalidated v1', 'hit v1']);
  expect(server.requests.map(({ headers }) => headers[condition])).toEqual([undefined, value]);
});

test('a 304 updates the headers and the lifetime, but not the length', async () => {
  const validates = { 'x-new': '2', 'cache-control': 'max-age=600', 'content-length': '0' };
  const { api } = await setup(
    versions({ ...TAGGED, 'x-new': '1', 'x-old': '1', 'content-length': '2' }, { validates }),
  );
  await ask(api);
  for (const source of ['revalidated', 'hit']) {
    pass(100);
    const response = await api.get();
    expect([cacheStatus(response), response.status, await response.text()]).toEqual([
      source,
      200,
      'v1',
    ]);
    expect(Object.fromEntries(response.headers)).toMatchObject({
      'x-new': '2',
      'x-old': '1',
      'content-length': '2',
    });
  }
});

test('a changed resource replaces the entry', async () => {
  const { api } = await setup(versions(TAGGED));
  await ask(api);
  pass(61);
  expect(await twice(api)).toEqual(['miss v2', 'hit v2']);
});

test.each([
  ['may not be stored', reply('new', 200, { 'cache-control': 'no-store' })],
  ['says that the resource has gone', reply('new', 404)],
])('an answer that %s ends the use of the entry', async (_, answer) => {
  const { api } = await setup(sequence(versions(TAGGED), answer));
  await ask(api);
  await ask(api.options({ cache: 'no-cache' }));
  expect(await ask(api)).toBe('miss new');
});

test('a 304 for another ETag leads to a full request', async () => {
  const { api } = await setup(versions(TAGGED, { validates: { etag: '"b"' } }));
  await ask(api);
  pass(61);
  expect(await ask(api)).toBe('miss v2');
});

test("the caller's own condition gets the origin's 304", async () => {
  const { api } = await setup(versions(TAGGED, { validates: {} }));
  await ask(api);
  const response = await api
    .headers({ 'if-none-match': '"a"' })
    .acceptStatus(() => true)
    .get();
  expect(response.status).toBe(304);
  expect(await ask(api)).toBe('hit v1');
});

describe('what a request asks for', () => {
  async function aged(seconds) {
    const { api } = await setup(versions(TAGGED, { validates: {} }));
    await ask(api);
    pass(seconds);
    return api;
  }

  test.each([
    ['no-cache', 0, 'revalidated v1'],
    ['no-store', 0, 'miss v2'],
    ['max-age=0', 0, 'revalidated v1'],
    ['max-age=10', 20, 'revalidated v1'],
    ['max-age=50', 20, 'hit v1'],
    ['min-fresh=50', 20, 'revalidated v1'],
    ['max-stale', 9000, 'stale v1'],
    ['max-stale=60', 90, 'stale v1'],
    ['max-stale=10', 90, 'revalidated v1'],
    ['only-if-cached', 0, 'hit v1'],
    ['only-if-cached', 90, 'miss '],
  ])('Cache-Control: %s after %i s gives "%s"', async (directive, age, expected) => {
    expect(await ask((await aged(age)).headers({ 'cache-control': directive }))).toBe(expected);
  });

  test.each([
    ['default', 0, ['hit v1', 'hit v1'], 'hit v1'],
    ['no-store', 0, ['miss v2', 'miss v3'], 'hit v1'],
    ['reload', 0, ['miss v2', 'miss v3'], 'hit v3'],
    ['no-cache', 0, ['revalidated v1', 'revalidated v1'], 'hit v1'],
    ['force-cache', 90, ['stale v1', 'stale v1'], 'revalidated v1'],
    ['only-if-cached', 90, ['stale v1', 'stale v1'], 'revalidated v1'],
  ])('the cache mode %s', async (mode, age, expected, afterwards) => {
    const api = await aged(age);
    expect(await twice(api.options({ cache: mode }))).toEqual(expected);
    expect(await ask(api)).toBe(afterwards);
  });

  test('with nothing stored, only-if-cached is a 504 and force-cache asks the origin', async () => {
    const { api } = await setup();
    expect((await rejection(api.options({ cache: 'only-if-cached' }).get())).status).toBe(504);
    expect(await twice(api.options({ cache: 'force-cache' }))).toEqual(STORED);
  });
});
