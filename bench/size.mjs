// What the built package adds to a browser bundle: esbuild --minify, then gzip at level 9.
// With --write, the figures also go into docs/measurements/size.md.
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import * as barrel from '../dist/esm/addons/index.js';
import { addons } from '../scripts/entry-points.mjs';
import { writeTable } from './write-table.mjs';

const BUDGETS = { client: 9000, withAddons: 12_200, ordinary: 18_900 };

/** Measures a program that keeps `hawser` and whatever the given statements export. */
async function measure(statement = '', conditions = undefined) {
  const { outputFiles } = await build({
    stdin: {
      contents: `export { hawser } from 'hawser'; ${statement}`,
      resolveDir: fileURLToPath(new URL('../', import.meta.url)),
    },
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'browser',
    conditions,
    write: false,
  });
  const [{ contents }] = outputFiles;
  return { minified: contents.length, gzipped: gzipSync(contents, { level: 9 }).length };
}

const failures = [];
const client = await measure();
const withAddons = (names) => measure(`export { ${names} } from 'hawser/addons';`);
const ordinary = 'retry, schema, bearer, form, progress, xhrTransport, events';

const bundles = {
  'The client': { ...client, budget: BUDGETS.client },
  'With retry, hooks, schema': {
    ...(await withAddons('retry, hooks, schema')),
    budget: BUDGETS.withAddons,
  },
  [`With ${ordinary}`]: { ...(await withAddons(ordinary)), budget: BUDGETS.ordinary },
  'The client, full build': { ...(await measure('', ['development'])), budget: '' },
};
for (const [name, { gzipped, budget }] of Object.entries(bundles)) {
  if (budget && gzipped > budget)
    failures.push(`${name}: ${gzipped} bytes, over its budget of ${budget}`);
}

const costs = {};
for (const { name, specifier } of addons) {
  const alone = await measure(`export { ${name} } from '${specifier}';`);
  costs[name] = {
    minified: alone.minified - client.minified,
    gzipped: alone.gzipped - client.gzipped,
  };
  // An addon that needs an optional peer lives at its own path only.
  if (!(name in barrel)) continue;

  // The order of the modules moves the minifier's names, and with them a few bytes.
  const { minified } = await measure(`export { ${name} } from 'hawser/addons';`);
  if (Math.abs(minified - alone.minified) > 8) {
    failures.push(`${name}: ${minified} bytes by hawser/addons, ${alone.minified} by ${specifier}`);
  }
}

console.log('Bundles, in bytes');
console.table(bundles);
console.log('What each addon adds to the client, in bytes');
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
