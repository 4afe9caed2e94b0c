import { readFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import { cache } from 'hawser/addons';
import { client } from '../../support/client.js';
import { reply } from '../../support/server.js';
import { FRESH, setup } from './setup.js';

// Users' stores hold entries like these. Never write this file again: add one for a new version.
const VERSION_1 = JSON.parse(readFileSync(new URL('version-1.json', import.meta.url), 'utf8'));

test.each([undefined, 'Bearer rope'])(
  'a version 1 entry opens, with the authorization %s',
  async (auth) => {
    const errors = [];
    const response = await client('https://files.example/bytes?v=1')
      .auth(auth)
      .headers({ 'accept-language': 'nb' })
      .addon(
        cache({
          store: new Map(Object.entries(VERSION_1)),
          onError: (error) => errors.push(error),
        }),
      )
      .options({ cache: 'only-if-cached' })
      .get();
    expect([response.status, response.statusText, errors]).toEqual([200, 'OK', []]);
    expect(response.headers.get('etag')).toBe(auth ? '"own"' : '"open"');
    expect([...new Uint8Array(await response.arrayBuffer())]).toEqual([...Array(256).keys()]);
  },
);

test('what is stored is plain JSON with a version, and has a time to live', async () => {
  const written = [];
  const store = { get() {}, set: (...all) => written.push(all), delete() {} };
  await (await setup(reply(Uint8Array.of(0, 255), 200, FRESH), { store })).api.get().bytes();
  const [[key, value, ttl]] = written;
  expect(key).toMatch(/^hawser:[0-9a-f]{64}$/);
  expect(JSON.parse(JSON.stringify(value))).toEqual(value);
  expect(value).toMatchObject({ version: 1, entries: [{ body: 'AP8=' }] });
  expect(ttl).toBeGreaterThanOrEqual(60_000);
});
