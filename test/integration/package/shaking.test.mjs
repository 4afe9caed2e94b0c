// Rollup drops code that it takes for dead, in our build and in users' bundles, and it has been wrong about
// an object that is changed through a context. With every export in use, it must drop nothing.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { transformSync } from 'esbuild';
import { rollup } from 'rollup';
import { entryPoints } from '../../../scripts/entry-points.mjs';
import { root } from './run.mjs';

const typescript = {
  name: 'typescript',
  resolveId: (path, importer) => importer && join(importer, '..', path.replace(/\.js$/, '.ts')),
  // Hidden from Rollup, which would rightly drop the other build's code.
  transform: (source) =>
    transformSync(source.replace(/(const FULL.*) = true/, '$1 = globalThis.FULL'), { loader: 'ts' })
      .code,
};

async function statements(treeshake) {
  const bundle = await rollup({
    input: entryPoints.map(({ module }) => join(root, `${module}.ts`)),
    external: (path) => !/^[./]/.test(path) || path.endsWith('.cjs'),
    plugins: [typescript],
    onwarn() {},
    treeshake,
  });
  const { output } = await bundle.generate({ preserveModules: true });
  // Rollup numbers the names that two modules share.
  const lines = output.flatMap(({ code }) => code.replace(/(?<=\w)\$\w+/g, '').split('\n'));
  return lines
    .map((line) => line.trim())
    .filter((line) => line && !/^(import|export|\/[/*]|\*)/.test(line));
}

test("Rollup's tree-shaking takes no live code for dead", async () => {
  const kept = new Set(await statements(true));
  assert.deepEqual(
    (await statements(false)).filter((line) => !kept.has(line)),
    [],
  );
});
