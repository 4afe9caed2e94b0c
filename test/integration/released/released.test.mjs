// What was released keeps working: its exports, its programs, and the cache entries that it stored.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { serve } from '../docs/serve.mjs';
import { root } from '../package/run.mjs';
import { CORRECTED, WITHDRAWN } from './corrected.mjs';

/** Each has its tests run over `fetch`, and those in `node` over `nodeTransport()`. */
const RELEASES = {
  '0.1.0': { commit: '5fadf92', folders: ['core'], leastPassing: 1500 },
  '0.2.0': { commit: 'e81bb6b', folders: ['core', 'guards'], leastPassing: 2300 },
};

function unpack(commit, folder, ...paths) {
  mkdirSync(folder, { recursive: true });
  const input = execFileSync('git', ['archive', commit, ...paths], {
    cwd: root,
    maxBuffer: 2 ** 26,
  });
  execFileSync('tar', ['-x'], { cwd: folder, input });
}

/** Lays out a release's programs, in a folder without a package.json, so that 'hawser' there is today's build. */
function unpackPrograms(commit, programs, folders) {
  const tests = ['addons', 'examples', 'node', 'support', 'types', ...folders];
  unpack(commit, programs, 'examples', 'tsconfig.json', ...tests.map((name) => `test/${name}`));
  // Its tests bundle the source for the processes that they start.
  const modules =
    'src/index src/lite addons/index addons/kit/index addons/node/index addons/streams/index addons/telemetry';
  for (const path of modules.split(' ').map((module) => `${module}.ts`)) {
    mkdirSync(join(programs, path, '..'), { recursive: true });
    writeFileSync(join(programs, path), `export * from ${JSON.stringify(join(root, path))};`);
  }
  // Those of 0.2.0 take them from a bundle that its runner made.
  const bundleOf = `(name) => join(${JSON.stringify(programs)}, 'bundles', name, 'index.mjs')`;
  writeFileSync(
    join(programs, 'test/support/prebundle.mjs'),
    `import { join } from 'node:path';\nexport const bundleOf = ${bundleOf};`,
  );
  for (const name of ['hawser', 'hawser/lite', 'hawser/addons', 'hawser/kit', 'hawser/node']) {
    mkdirSync(join(programs, 'bundles', name), { recursive: true });
    writeFileSync(join(programs, 'bundles', name, 'index.mjs'), `export * from '${name}';`);
  }
}

function importFrom(release, module) {
  const outfile = join(release, 'built', `${module}.cjs`);
  buildSync({
    entryPoints: [join(release, `${module}.ts`)],
    tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } },
    bundle: true,
    packages: 'external',
    platform: 'node',
    outfile,
  });
  return createRequire(import.meta.url)(outfile);
}

const node = (...args) =>
  spawnSync(process.execPath, args, {
    cwd: root,
    encoding: 'utf8',
    timeout: 600_000,
    maxBuffer: 2 ** 26,
  });

rmSync(join(root, 'test/integration/released/generated'), { recursive: true, force: true });

for (const [version, { commit, folders, leastPassing }] of Object.entries(RELEASES)) {
  const programs = join(root, 'test/integration/released/generated', version);
  const release = join(programs, 'release');
  const importReleased = (module) => importFrom(release, module);
  unpackPrograms(commit, programs, folders);
  unpack(commit, release, 'src', 'addons', 'scripts', 'package.json');

  test(`${version}: every import path has all its exports, by import and by require`, async () => {
    const { entryPoints } = await import(pathToFileURL(join(release, 'scripts/entry-points.mjs')));
    assert.ok(entryPoints.length > 30);
    for (const { specifier, module } of entryPoints) {
      for (const today of [await import(specifier), createRequire(import.meta.url)(specifier)]) {
        for (const [name, value] of Object.entries(importReleased(module)))
          assert.equal(typeof today[name], typeof value, `${name} of ${specifier}`);
      }
    }
  });

  test(`${version}: its typed programs compile`, () => {
    for (const project of ['test/types', 'examples/sparql']) {
      const { stdout } = node(
        'node_modules/typescript/bin/tsc',
        '-p',
        join(programs, project),
        '--noEmit',
      );
      // TS2578: what it expected to be refused is now allowed.
      assert.deepEqual(
        stdout.split('\n').filter((line) => line && !line.includes('TS2578')),
        [],
      );
    }
  });

  test(`${version}: its examples run`, () => {
    for (const name of ['tour', 'download', 'streaming-chat']) {
      const { status, stdout, stderr } = node(join(programs, `examples/${name}.mjs`));
      assert.deepEqual([status, stderr, stdout.length > 0], [0, '', true]);
    }
  });

  test(`${version}: its tests pass, but for the results that have been corrected`, () => {
    const report = join(programs, 'report.json');
    const flags = [
      '--config',
      'test/integration/released/jest.config.mjs',
      '--json',
      `--outputFile=${report}`,
    ];
    const skipping = `--testNamePattern=^(?!${WITHDRAWN.join('|')})`;
    node(
      '--experimental-vm-modules',
      'node_modules/jest/bin/jest.js',
      ...flags,
      skipping,
      `--testPathPatterns=generated/${version}/`,
    );
    const { testResults, numPassedTests, numRuntimeErrorTestSuites } = JSON.parse(
      readFileSync(report),
    );
    const failed = testResults.flatMap(({ assertionResults }) =>
      assertionResults.filter(({ status }) => status === 'failed'),
    );
    assert.equal(numRuntimeErrorTestSuites, 0);
    assert.deepEqual(failed.map(({ fullName }) => fullName).sort(), CORRECTED[version].toSorted());
    assert.ok(numPassedTests > leastPassing);
  });

  test(`${version}: the cache entries that it stores open whole`, async (context) => {
    const { url, requests } = await serve(context, ({ url, headers }) => {
      const text = Buffer.from(`é\0${url} ${headers.authorization} ${headers['accept-language']}`);
      const own = { 'cache-control': 'max-age=600', vary: 'Accept-Language', etag: '"1"' };
      if (url === '/gzip')
        return { headers: { ...own, 'content-encoding': 'gzip' }, text: gzipSync(text) };
      return { status: url === '/missing' ? 404 : 200, headers: own, text };
    });
    const stored = new Map();
    const store = {
      get: (key) => JSON.parse(stored.get(key) ?? null),
      set: (key, value) => void stored.set(key, JSON.stringify(value)),
      delete: (key) => stored.delete(key),
    };

    async function readAll({ hawser }, { cache }, transport) {
      const plain = hawser(url)
        .acceptStatus(() => true)
        .addon(cache({ store, onError: assert.ifError }));
      const api = transport ? plain.transport(transport) : plain;
      const read = ({ response, bytes }) => [
        response.status,
        response.headers.get('etag'),
        [...bytes],
      ];
      const answers = [];
      for (const user of [
        api,
        api.auth('Bearer a'),
        api.auth('Bearer b').headers({ 'accept-language': 'nb' }),
      ])
        for (const path of ['/plain?a=1', '/gzip', '/missing'])
          answers.push(await user.get(path).read(read));
      return answers;
    }

    const written = await readAll(importReleased('src/index'), importReleased('addons/index'));
    const today = await Promise.all([import('hawser'), import('hawser/addons')]);
    const { nodeTransport } = await import('hawser/node');
    for (const transport of [undefined, nodeTransport()])
      assert.deepEqual(await readAll(...today, transport), written);
    assert.equal(requests.length, written.length);
  });
}
