import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { build } from 'esbuild';
import workerd from 'workerd';
import { here, start } from './apps.mjs';
import { startUpstream } from './upstream.mjs';

const folder = join(here, 'workers/generated');
const bundle = (conditions) =>
  build({
    entryPoints: [join(here, 'workers/cases.js')],
    outfile: join(folder, 'worker.mjs'),
    bundle: true,
    format: 'esm',
    external: ['cloudflare:workers'],
    conditions,
  });

/** Wrangler's conditions give the full build. A bare esbuild takes a worker for a page. */
const BUILDS = { full: ['workerd', 'worker', 'browser'], small: undefined };
const RUNS = ['2026-12-01', '2026-01-01'].flatMap((date) =>
  Object.keys(BUILDS).map((kind) => [date, kind]),
);

const configFor = (date, port, apiUrl) => `using Workerd = import "/workerd/workerd.capnp";
  const config :Workerd.Config = (
    services = [
      (name = "app", worker = (
        modules = [(name = "worker", esModule = embed "worker.mjs")],
        compatibilityDate = "${date}",
        bindings = [(name = "API_URL", text = "${apiUrl}")],
      )),
      (name = "internet", network = (allow = ["127.0.0.1/32"])),
    ],
    sockets = [(name = "http", address = "127.0.0.1:${port}", http = (), service = "app")],
  );`;

for (const [date, kind] of RUNS) {
  test(`workerd, at the compatibility date ${date}, with the ${kind} build`, async (context) => {
    await bundle(BUILDS[kind]);
    const upstream = await startUpstream();
    context.after(upstream.close);
    const app = await start('workers/generated', (port) => {
      writeFileSync(join(folder, 'config.capnp'), configFor(date, port, upstream.url));
      return [workerd.default, 'serve', 'config.capnp'];
    });
    context.after(app.stop);
    const get = async (path, headers) => {
      const response = await fetch(`${app.url}/${path}`, {
        headers,
        signal: AbortSignal.timeout(10_000),
      });
      return `${response.status} ${await response.text()}`;
    };
    const forEachCase = (names, check) =>
      Promise.all(
        names.map((name) => {
          const signsIn = ['clientCredentials', 'bearer', 'all'].includes(name);
          const expected = signsIn ? '200 {"name":"service"}' : '200 {"name":"Skíðblaðnir"}';
          return check(name, signsIn ? 'me' : 'ships/1', expected);
        }),
      );
    const SHARING = [
      'clientCredentials',
      'bearer',
      'limit',
      'rate',
      'limiter',
      'dedupe',
      'cache',
      'all',
    ];

    await context.test('overlapping requests all succeed', async () => {
      await forEachCase(SHARING, async (client, path, expected) => {
        const answers = await Promise.all([1, 2, 3].map(() => get(`${client}-a/${path}?wait=200`)));
        assert.deepEqual([client, ...answers], [client, expected, expected, expected]);
      });
      // Once for each client of `clientCredentials` and `all`.
      assert.equal(upstream.count('/oauth'), 2);
    });

    await context.test('calls that wait for one which was left, and later ones, succeed', () =>
      forEachCase(SHARING, async (client, path, expected) => {
        const wait = client.endsWith('bearer') ? 0 : 300;
        const left = get(`${client}-b/${path}?wait=${wait}&leave`);
        await sleep(40);
        const answers = [
          await get(`${client}-b/${path}?wait=${wait}`),
          await left,
          await get(`${client}-b/${path}`),
        ];
        assert.deepEqual([client, ...answers], [client, expected, '200 left', expected]);
      }),
    );

    await context.test(
      'a slot, a probe, a write and a refresh that were left are taken up again',
      async () => {
        await get('fullQueue-b/count/x?wait=300&leave');
        await get('breaker-b/down/x');
        await get('breaker-b/down/x?wait=300&leave');
        await get('cache-b/fresh/x?leave');
        const stale = 'memoryCache-b/revalidated/x?wait=200';
        await get(stale);
        await get(stale);
        await sleep(700);
        assert.match(await get('fullQueue-b/count/x'), /nth/);
        assert.equal(await get('breaker-b/down/x'), '200 {}');
        assert.equal(await get('cache-b/fresh/x'), await get('cache-b/fresh/x'));
        const before = upstream.count('/revalidated/x');
        await get(`${stale}&leave`);
        assert.equal(upstream.count('/revalidated/x'), before + 1);
      },
    );

    await context.test('a slow body stays whole while garbage is collected', async () => {
      for (let round = 0; round < 12; round++) {
        const paths = Array(60).fill(`dedupe-a/drip/${round}`);
        assert.deepEqual(
          new Set(await Promise.all(paths.map((path) => get(path)))),
          new Set(['200 first last']),
        );
      }
    });

    await context.test("the manual's worker", async () => {
      const answers = await Promise.all([get('', { authorization: 'Bearer access-ada' }), get('')]);
      assert.deepEqual(answers, ['200 {"name":"ada"}', '401 Please sign in']);
    });
  });
}
