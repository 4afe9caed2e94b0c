import { readFileSync } from 'node:fs';
import { writeTable } from '../write-table.mjs';
import { byDefault, configured } from './behaviours.mjs';
import { contenders } from './contenders.mjs';
import { sizes } from './sizes.mjs';

const names = Object.keys(contenders);

function versionOf(name) {
  const folder = name === 'Hawser' ? '../..' : `../node_modules/${name}`;
  return JSON.parse(readFileSync(new URL(`${folder}/package.json`, import.meta.url))).version;
}

async function report(marker, table) {
  console.log(table.map((row) => row.join(' | ')).join('\n'), '\n');
  if (process.argv.includes('--write')) await writeTable('comparison.md', marker, table);
}

const versioned = [...names, 'axios-retry'];
await report('versions', [
  ['Node', ...versioned],
  [process.versions.node, ...versioned.map(versionOf)],
]);

for (const [marker, heading, probes] of [
  ['sizes', 'Gzipped bytes', sizes],
  ['defaults', 'By default', byDefault],
  ['configured', 'Asked for', configured],
]) {
  const rows = await Promise.all(
    Object.entries(probes).map(async ([label, probe]) => [
      label,
      ...(await Promise.all(names.map((name) => probe(contenders[name], name)))),
    ]),
  );
  await report(marker, [[heading, ...names], ...rows]);
}
