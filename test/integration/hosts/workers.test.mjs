import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { build } from 'esbuild';
import workerd from 'workerd';
import { ENTRIES, here, start } from './apps.mjs';
import { startUpstream } from './upstream.mjs';

const folder = join(here, 'workers/generated');
await build({
  entryPoints: [join(here, 'workers/cases.js')],
  outfile: join(folder, 'worker.mjs'),
  bundle: true,
  format: 'esm',
  external: ['cloudflare:workers'],
});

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

for (const date of ['2026-12-01', '2026-01-01']) {
  test(`workerd, at the compatibility date ${date}`, async (context) => {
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
        ENTRIES.flatMap((entry) =>
          names.map((name) => {
            const signsIn = ['clientCredentials', 'bearer', 'all'].includes(name);
            const expected = signsIn ? '200 {"name":"service"}' : '200 {"name":"Skíðblaðnir"}';
            return check(`${entry}/${name}`, signsIn ? 'me' : 'ships/1', expected);
          }),
        ),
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
      assert.equal(upstream.count('/oauth'), 2 * ENTRIES.length);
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
      () =>
        Promise.all(
          ENTRIES.map(async (entry) => {
            await get(`${entry}/fullQueue-b/count/x?wait=300&leave`);
            await get(`${entry}/breaker-b/down/${entry}`);
            await get(`${entry}/breaker-b/down/${entry}?wait=300&leave`);
            await get(`${entry}/cache-b/fresh/${entry}?leave`);
            const stale = `${entry}/memoryCache-b/revalidated/${entry}?wait=200`;
            await get(stale);
            await get(stale);
            await sleep(700);
            assert.match(await get(`${entry}/fullQueue-b/count/x`), /nth/);
            assert.equal(await get(`${entry}/breaker-b/down/${entry}`), '200 {}');
            assert.equal(
              await get(`${entry}/cache-b/fresh/${entry}`),
              await get(`${entry}/cache-b/fresh/${entry}`),
            );
            const before = upstream.count(`/revalidated/${entry}`);
            await get(`${stale}&leave`);
            assert.equal(upstream.count(`/revalidated/${entry}`), before + 1);
          }),
        ),
    );

    await context.test('a slow body stays whole while garbage is collected', async () => {
      for (let round = 0; round < 12; round++) {
        const paths = ENTRIES.flatMap((entry) => Array(20).fill(`${entry}/dedupe-a/drip/${round}`));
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
