// What the built package adds to a browser bundle: esbuild --minify, then gzip at level 9.
// With --write, the figures also go into docs/measurements/size.md.
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import * as barrel from '../dist/esm/addons/index.js';
import { addons } from '../scripts/entry-points.mjs';
import { writeTable } from './write-table.mjs';

// The goals are lower; docs/measurements/size.md says why these budgets are not.
const BUDGETS = { lite: 9450, liteWithAddons: 14_650, hawser: 16_400, openapi: 500 };

/** Measures a program that keeps an entry's `hawser` and whatever the given statements export. */
async function measure(entry, ...statements) {
  const { outputFiles } = await build({
    stdin: {
      contents: [`export { hawser } from '${entry}';`, ...statements].join('\n'),
      resolveDir: fileURLToPath(new URL('../', import.meta.url)),
    },
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'browser',
    write: false,
  });
  const [{ contents }] = outputFiles;
  return { minified: contents.length, gzipped: gzipSync(contents, { level: 9 }).length };
}

const failures = [];
const core = await measure('hawser');
const threeAddons = `export { retry, hooks, schema } from 'hawser/addons';`;

const bundles = {
  'hawser/lite': { ...(await measure('hawser/lite')), budget: BUDGETS.lite },
  'hawser/lite, retry, hooks, schema': {
    ...(await measure('hawser/lite', threeAddons)),
    budget: BUDGETS.liteWithAddons,
  },
  hawser: { ...core, budget: BUDGETS.hawser },
};
for (const [name, { gzipped, budget }] of Object.entries(bundles)) {
  if (gzipped > budget) failures.push(`${name}: ${gzipped} bytes, over its budget of ${budget}`);
}

const costs = {};
for (const { name, specifier } of addons) {
  const alone = await measure('hawser', `export { ${name} } from '${specifier}';`);
  costs[name] = {
    minified: alone.minified - core.minified,
    gzipped: alone.gzipped - core.gzipped,
  };
  // An addon that needs an optional peer lives at its own path only.
  if (!(name in barrel)) continue;

  // Compared before gzip, whose result moves by a few bytes with the order of the modules.
  const { minified } = await measure('hawser', `export { ${name} } from 'hawser/addons';`);
  if (minified !== alone.minified) {
    failures.push(`${name}: ${minified} bytes by hawser/addons, ${alone.minified} by ${specifier}`);
  }
}

if (costs.openapi.gzipped > BUDGETS.openapi) {
  failures.push(`openapi: ${costs.openapi.gzipped} bytes, over its budget of ${BUDGETS.openapi}`);
}

console.log('Bundles, in bytes');
console.table(bundles);
console.log('What each addon adds to the core, in bytes');
console.table(costs);

if (process.argv.includes('--write')) {
  const rowsOf = (table) =>
    Object.entries(table).map(([name, sizes]) => [name, ...Object.values(sizes)]);
  await writeTable('size.md', 'bundles', [
    ['Bundle', 'Minified', 'Gzipped', 'Budget'],
    ...rowsOf(bundles),
  ]);
  await writeTable('size.md', 'addons', [
    ['Addon', 'Gzipped'],
    ...rowsOf(costs).map(([name, , gzipped]) => [name, gzipped]),
  ]);
}

for (const failure of failures) console.error(failure);
process.exitCode = failures.length ? 1 : 0;
