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
    files: modules.flatMap((path) => /hawser\/dist\/(.*)/.exec(path)?.[1] ?? []),
    size: gzipSync(code, { level: 9 }).length,
  };
}

const CLIENT = /^small\/src\/(client|call|catchers|dispatch|state)\.js/;

/** `openapi` takes a URL too, for which it needs a client. `telemetry` has a path of its own. */
const names = addons.map(({ name }) => name).filter((name) => !/openapi|telemetry/.test(name));

for (const [bundler, bundle] of Object.entries(bundlers)) {
  test(`${bundler}: a page gets the small build, within its budgets`, async (context) => {
    const alone = await keep(bundle, { hawser: 'hawser' });
    const usual = await keep(bundle, { hawser: 'hawser', 'hawser/addons': 'retry, hooks, schema' });
    const ordinary = await keep(bundle, {
      hawser: 'hawser',
      'hawser/addons': 'retry, schema, bearer, form, progress, xhrTransport, events',
    });
    context.diagnostic(`${bundler}: ${alone.size}, ${usual.size} and ${ordinary.size} bytes`);
    for (const { files } of [alone, usual, ordinary]) {
      assert.ok(files.includes('small/src/client.js'));
      assert.deepEqual(
        files.filter((file) => !file.startsWith('small/') || /host\/redirects\//.test(file)),
        [],
      );
    }
    assert.ok(!ordinary.files.includes('small/addons/lines/read-lines.js'));
    const room = bundler === 'esbuild' ? 1 : 1.02;
    assert.ok(
      alone.size <= 9000 * room && usual.size <= 12_200 * room,
      `${alone.size}, ${usual.size}`,
    );
  });

  test(`${bundler}: neither an error nor an addon brings a client`, async () => {
    const { files } = await keep(bundle, { hawser: 'HawserError', 'hawser/addons': names.join() });
    assert.ok(files.includes('small/addons/cache/index.js'));
    assert.deepEqual(
      files.filter((file) => CLIENT.test(file)),
      [],
    );
  });
}
