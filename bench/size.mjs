// What the built package adds to a browser bundle: esbuild --minify, then gzip at level 9.
// With --write, the figures also go into docs/measurements/size.md.
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import * as barrel from '../dist/esm/addons/index.js';
import { addons } from '../scripts/entry-points.mjs';
import { writeTable } from './write-table.mjs';

// The two budgets of the core are never raised: what does not fit becomes a careful part.
const BUDGETS = { core: 5000, coreWithAddons: 6200, lite: 11_500, hawser: 18_800 };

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
const core = await measure('hawser/core');
const ordinary = 'bearer, form, progress, xhrTransport, events';

const bundles = {
  'hawser/core': { ...core, budget: BUDGETS.core },
  'hawser/core with its retry, hooks, schema': {
    ...(await measure('hawser/core', `export { retry, hooks, schema } from 'hawser/core';`)),
    budget: BUDGETS.coreWithAddons,
  },
  [`hawser/core with ${ordinary}`]: {
    ...(await measure('hawser/core', `export { ${ordinary} } from 'hawser/addons';`)),
    budget: '',
  },
  'hawser/lite': { ...(await measure('hawser/lite')), budget: BUDGETS.lite },
  hawser: { ...(await measure('hawser')), budget: BUDGETS.hawser },
};
for (const [name, { gzipped, budget }] of Object.entries(bundles)) {
  if (budget && gzipped > budget)
    failures.push(`${name}: ${gzipped} bytes, over its budget of ${budget}`);
}

const costs = {};
for (const { name, specifier } of addons) {
  const alone = await measure('hawser/core', `export { ${name} } from '${specifier}';`);
  costs[name] = {
    minified: alone.minified - core.minified,
    gzipped: alone.gzipped - core.gzipped,
  };
  // An addon that needs an optional peer lives at its own path only.
  if (!(name in barrel)) continue;

  // The order of the modules moves the minifier's names, and with them a few bytes.
  const { minified } = await measure('hawser/core', `export { ${name} } from 'hawser/addons';`);
  if (Math.abs(minified - alone.minified) > 8) {
    failures.push(`${name}: ${minified} bytes by hawser/addons, ${alone.minified} by ${specifier}`);
  }
}

console.log('Bundles, in bytes');
console.table(bundles);
console.log('What each addon adds to hawser/core, in bytes');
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
