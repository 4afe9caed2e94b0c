import assert from 'node:assert/strict';
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { test } from 'node:test';
import { here, node, outputOf, runIn, start } from './apps.mjs';
import { startUpstream } from './upstream.mjs';

const CASES =
  'noStore noStoreWithAddons cached cachedWithAddons cachedMoved away uncachedWithAddons dedupedA dedupedB retried replayed hedged resumed merged visitor';

// A route for each, since Next.js decides route by route what is static.
rmSync(join(here, 'next/app/generated'), { recursive: true, force: true });
for (const name of CASES.split(' ')) {
  const folder = join(here, 'next/app/generated', name);
  mkdirSync(folder, { recursive: true });
  writeFileSync(
    join(folder, 'page.jsx'),
    `import { runCase } from '../../../lib/cases.js';
      export default async function Page() {
        return <output>{JSON.stringify(await runCase('${name}'))}</output>;
      }`,
  );
}

/** Uncached calls stay pending in a prerender, and the cached one must not wait for them. */
const MIXED = `import { Suspense } from 'react';
  import { findShip } from '../../../lib/cases.js';
  const Live = async () => (await findShip()).name;
  async function Cached() {
    'use cache';
    return <output>{(await findShip()).name}</output>;
  }
  export default () => <><Suspense><Live /><Live /></Suspense><Cached /></>;`;

/** The oldest release that the manual names gets a copy of the app. */
function copyApp(folder) {
  for (const part of ['app', 'lib', 'next.config.mjs', 'proxy.js']) {
    rmSync(join(here, folder, part), { recursive: true, force: true });
    cpSync(join(here, 'next', part), join(here, folder, part), { recursive: true });
  }
}

for (const [folder, cacheComponents] of [
  ['next', false],
  ['next', true],
  ['next-oldest', true],
]) {
  test(`${folder}, with cacheComponents: ${cacheComponents}`, async (context) => {
    const upstream = await startUpstream();
    context.after(upstream.close);
    const env = { API_URL: upstream.url, CACHE_COMPONENTS: cacheComponents };
    if (cacheComponents) {
      mkdirSync(join(here, 'next/app/generated/mixed'), { recursive: true });
      writeFileSync(join(here, 'next/app/generated/mixed/page.jsx'), MIXED);
    }
    if (folder !== 'next') copyApp(folder);
    const next = createRequire(join(here, folder, 'app/')).resolve('next/dist/bin/next');
    rmSync(join(here, folder, '.next'), { recursive: true, force: true });
    assert.doesNotMatch(await runIn(folder, [next, 'build'], env), /An addon or a catcher saw/);
    const app = await start(
      folder,
      (port) => [node(), next, 'start', '-H', '127.0.0.1', '-p', port],
      env,
    );
    context.after(app.stop);

    const page = async (name, cookie) =>
      JSON.parse(await outputOf(`${app.url}/generated/${name}`, cookie));

    await context.test('no-store makes a page dynamic', async () => {
      for (const name of ['noStore', 'noStoreWithAddons', 'dedupedA', 'dedupedB'])
        assert.equal((await page(name)).nth + 1, (await page(name)).nth, name);
    });

    await context.test('a cached call is prerendered', async () => {
      for (const name of ['cached', 'cachedWithAddons', 'cachedMoved']) {
        const html = readFileSync(
          join(here, `${folder}/.next/server/app/generated/${name}.html`),
          'utf8',
        );
        assert.match(html, /<output>/);
        assert.deepEqual([await page(name), await page(name)], [{ nth: 1 }, { nth: 1 }]);
      }
    });

    await context.test('addons that need the clock and random numbers build', async () => {
      assert.deepEqual(await page('uncachedWithAddons'), { name: 'service' });
    });

    await context.test(
      'what is sent again reaches the server, and first attempts are merged',
      async () => {
        assert.deepEqual(await page('retried'), { nth: 3 });
        assert.deepEqual(await page('replayed'), { nth: 2 });
        assert.deepEqual(await page('hedged'), { nth: 2 });
        assert.equal(await page('resumed'), 'Skíðblaðnir');
        assert.deepEqual(await page('merged'), [{ nth: 1 }, { nth: 1 }]);
      },
    );

    await context.test('overlapping visitors stay apart under one bearer()', async () => {
      const cookies = ['refresh=refresh-ada', 'refresh=refresh-bo', ''];
      assert.deepEqual(await Promise.all(cookies.map((cookie) => page('visitor', cookie))), [
        { name: 'ada' },
        { name: 'bo' },
        null,
      ]);
    });

    await context.test('a key does not follow a redirect to another origin', async () => {
      assert.deepEqual(await page('away'), { nth: 1 });
      const [{ headers }] = upstream.requests.filter(({ path }) => path === '/count/away');
      assert.equal(headers['x-api-key'], undefined);
    });

    if (cacheComponents) assert.equal(await outputOf(`${app.url}/generated/mixed`), 'Skíðblaðnir');

    await context.test("the manual's pages", async () => {
      const cookies = ['refresh=refresh-ada; access=old', 'refresh=refresh-bo', ''];
      assert.deepEqual(
        await Promise.all(cookies.map((cookie) => outputOf(`${app.url}/me`, cookie))),
        ['ada', 'bo', 'Signed out'],
      );
      assert.equal(await outputOf(`${app.url}/ships/1`), 'Skíðblaðnir');
      assert.match(
        await (await fetch(`${app.url}/ships/2`)).text(),
        /NEXT_HTTP_ERROR_FALLBACK;404/,
      );
    });

    async function visit(path, cookie) {
      const response = await fetch(app.url + path, { headers: { cookie } });
      const outputs = [...(await response.text()).matchAll(/<output>(.*?)</g)].map(
        ([, text]) => text,
      );
      const cookies = response.headers.getSetCookie().map((line) => line.split(';')[0]);
      return { status: response.status, outputs, cookies: [...new Set(cookies)] };
    }

    await context.test('a revoked refresh cookie signs the visitor out', async () => {
      assert.deepEqual(await visit('/me', 'access=old; refresh=revoked'), {
        status: 200,
        outputs: ['Signed out'],
        cookies: ['access=', 'refresh='],
      });
    });

    await context.test('rotated tokens are stored, so a reload works', async () => {
      const { cookies } = await visit('/me', 'access=old; refresh=rotating-ada-1');
      assert.deepEqual(cookies, ['access=access-ada', 'refresh=rotating-ada-2']);
      assert.deepEqual((await visit('/me', cookies.join('; '))).outputs, ['ada']);
      assert.deepEqual((await visit('/me', `access=old; ${cookies[1]}`)).outputs, ['ada']);
    });

    await context.test('two components, in two requests, spend a refresh token once', async () => {
      const visits = [1, 2].map(() => visit('/me/twice', 'refresh=rotating-bo-1'));
      for (const { outputs } of await Promise.all(visits)) assert.deepEqual(outputs, ['bo', 'bo']);
    });

    await context.test('nodeTransport() refuses options that Next.js would not see', async () => {
      const { refusal, nth } = await (await fetch(`${app.url}/transport`)).json();
      assert.match(refusal, /^TypeError: The option "cache" would be ignored/);
      assert.equal(nth, 1);
    });
  });
}
