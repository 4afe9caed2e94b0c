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
import { CORRECTED } from './corrected.mjs';

const RELEASE = '5fadf92';
/** Has no package.json, so that 'hawser' in it is today's build. */
const programs = join(root, 'test/released/generated');
const release = join(programs, 'release');

function unpack(folder, ...paths) {
  mkdirSync(folder, { recursive: true });
  const input = execFileSync('git', ['archive', RELEASE, ...paths], {
    cwd: root,
    maxBuffer: 2 ** 26,
  });
  execFileSync('tar', ['-x'], { cwd: folder, input });
}

rmSync(programs, { recursive: true, force: true });
unpack(
  programs,
  'examples',
  'tsconfig.json',
  ...['addons', 'core', 'examples', 'node', 'support', 'types'].map((name) => `test/${name}`),
);
unpack(release, 'src', 'addons', 'scripts', 'package.json');
// Its tests bundle the source for the processes that they start.
for (const path of [
  'src/index',
  'addons/index',
  'addons/node/index',
  'addons/streams/index',
  'addons/telemetry',
]) {
  mkdirSync(join(programs, path, '..'), { recursive: true });
  writeFileSync(
    join(programs, `${path}.ts`),
    `export * from ${JSON.stringify(join(root, `${path}.ts`))};`,
  );
}

function importReleased(module) {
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

test('every import path has all its exports, by import and by require', async () => {
  const { entryPoints } = await import(pathToFileURL(join(release, 'scripts/entry-points.mjs')));
  assert.ok(entryPoints.length > 30);
  for (const { specifier, module } of entryPoints) {
    for (const today of [await import(specifier), createRequire(import.meta.url)(specifier)]) {
      for (const [name, value] of Object.entries(importReleased(module)))
        assert.equal(typeof today[name], typeof value, `${name} of ${specifier}`);
    }
  }
});

test('its typed programs compile', () => {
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

test('its examples run', () => {
  for (const name of ['tour', 'download', 'streaming-chat']) {
    const { status, stdout, stderr } = node(join(programs, `examples/${name}.mjs`));
    assert.deepEqual([status, stderr, stdout.length > 0], [0, '', true]);
  }
});

test('its tests pass, but for the results that have been corrected', () => {
  const report = join(programs, 'report.json');
  const flags = ['--config', 'test/released/jest.config.mjs', '--json', `--outputFile=${report}`];
  node('--experimental-vm-modules', 'node_modules/jest/bin/jest.js', ...flags);
  const { testResults, numPassedTests, numRuntimeErrorTestSuites } = JSON.parse(
    readFileSync(report),
  );
  const failed = testResults.flatMap(({ assertionResults }) =>
    assertionResults.filter(({ status }) => status === 'failed'),
  );
  assert.equal(numRuntimeErrorTestSuites, 0);
  assert.deepEqual(failed.map(({ fullName }) => fullName).sort(), [...CORRECTED].sort());
  assert.ok(numPassedTests > 1500);
});

test('the cache entries that it stores open whole', async (context) => {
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
