// What each bundler keeps of the packed package.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { transformSync } from 'esbuild';
import { addons } from '../../../scripts/entry-points.mjs';
import { temporaryFolder } from '../package/run.mjs';
import { bundlersIn } from './bundlers.mjs';
import { newProject } from './new-project.mjs';

const project = newProject();
const bundlers = bundlersIn(project);
let programs = 0;

/** Bundles a program that keeps these names, and gives its files of Hawser's and its gzipped size. */
async function keep(bundle, imports) {
  const file = join(project, `program-${programs++}.mjs`);
  const lines = Object.entries(imports).map(
    ([from, names]) => `import { ${names} } from '${from}';`,
  );
  writeFileSync(file, `${lines.join('\n')}\nglobalThis.kept = [${Object.values(imports)}];`);
  const folder = temporaryFolder();
  const { warnings, modules } = await bundle(file, folder);
  assert.deepEqual(warnings, []);
  // Rollup has no minifier of its own. Only in a module may the top-level names be shortened.
  const bundled = readFileSync(join(folder, 'app.js'), 'utf8');
  const { code } = transformSync(bundled, { minify: true, format: 'esm' });
  return {
    files: modules.flatMap((path) => /hawser\/dist\/esm\/(.*)/.exec(path)?.[1] ?? []),
    size: gzipSync(code, { level: 9 }).length,
  };
}

const CAREFUL = /^src\/(parts\/|index|lite)/;
const CLIENT = /^src\/(core|kernel\/(plain\/|(client|call|catchers|dispatch|state)\.js))/;

/** `openapi` takes a URL too, for which it needs a client. */
const names = addons.map(({ name }) => name).filter((name) => name !== 'openapi');

for (const [bundler, bundle] of Object.entries(bundlers)) {
  test(`${bundler}: the core stays small, alone and with its addons`, async (context) => {
    const alone = await keep(bundle, { 'hawser/core': 'hawser' });
    const typed = await keep(bundle, { 'hawser/core': 'hawser, openapi' });
    const withOwn = await keep(bundle, { 'hawser/core': 'hawser, retry, hooks, schema' });
    const ordinary = await keep(bundle, {
      'hawser/core': 'hawser',
      'hawser/addons': 'bearer, form, progress, xhrTransport, events',
    });
    context.diagnostic(`${bundler}: ${alone.size}, ${withOwn.size} and ${ordinary.size} bytes`);
    for (const { files } of [alone, typed, withOwn, ordinary]) {
      assert.ok(files.includes('src/kernel/client.js'));
      assert.deepEqual(
        files.filter((file) => CAREFUL.test(file)),
        [],
      );
    }
    assert.ok(!ordinary.files.includes('addons/streams/read-lines.js'));
    assert.ok(alone.size <= 5000 && withOwn.size <= 6200, `${alone.size}, ${withOwn.size}`);
  });

  test(`${bundler}: an error from hawser brings no part of it`, async () => {
    const { files } = await keep(bundle, { 'hawser/core': 'hawser', hawser: 'HawserError' });
    assert.deepEqual(
      files.filter((file) => CAREFUL.test(file)),
      [],
    );
  });

  test(`${bundler}: no addon brings a client, a call or a part`, async () => {
    const { files } = await keep(bundle, {
      'hawser/addons': names.filter((name) => name !== 'telemetry').join(),
    });
    assert.ok(files.includes('addons/cache/index.js'));
    assert.deepEqual(
      files.filter((file) => CAREFUL.test(file) || CLIENT.test(file)),
      [],
    );
  });
}

for (const name of names) {
  test(`the core with ${name} has no careful part`, async () => {
    const imports = { 'hawser/core': 'hawser', [`hawser/addons/${name}`]: name };
    const { files } = await keep(bundlers.esbuild, imports);
    assert.deepEqual(
      files.filter((file) => CAREFUL.test(file)),
      [],
    );
  });
}
