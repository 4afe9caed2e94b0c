// npm run bench -- types [--rounds 9] [--write]. What 50 calls to GitHub's API cost the compiler.
import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { parseArgs } from 'node:util';
import typescript from 'typescript';
import { at, dependencies, prepare } from '../../test/integration/openapi/prepare.mjs';
import { machine } from '../machine.mjs';
import { positive } from '../options.mjs';
import { writeTable } from '../write-table.mjs';

const { values: flags } = parseArgs({
  options: { rounds: { type: 'string', default: '9' }, write: { type: 'boolean' } },
});
const rounds = positive('rounds', flags.rounds);
const labels = {
  baseline: 'No calls',
  hawser: 'Hawser',
  'openapi-fetch': `openapi-fetch ${dependencies['openapi-fetch']}`,
};
const names = Object.keys(labels);
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');

function compile(name) {
  const args = [tsc, '--project', at(`generated/${name}.json`), '--extendedDiagnostics'];
  const start = performance.now();
  const report = execFileSync(process.execPath, args, { encoding: 'utf8' });
  const total = performance.now() - start;
  const figure = (label) => Number(new RegExp(`^${label}:\\s+([\\d.]+)`, 'm').exec(report)[1]);
  return { total, check: figure('Check time') * 1000, instantiations: figure('Instantiations') };
}

prepare();
const runs = Object.fromEntries(names.map((name) => [name, []]));
for (let round = 0; round < rounds; round++) {
  // The order turns, so that a change in the machine's load falls on all alike.
  for (const index of names.keys()) {
    const name = names[(index + round) % names.length];
    runs[name].push(compile(name));
  }
}

function median(name, figure) {
  const sorted = runs[name].map((run) => run[figure]).sort((a, b) => a - b);
  return Math.round((sorted[(rounds - 1) >> 1] + sorted[rounds >> 1]) / 2);
}

const columns = { total: 'Whole run, ms', check: 'Checking, ms', instantiations: 'Instantiations' };
const heading = ['Program', ...Object.values(columns)];
const rows = names.map((name) => [
  labels[name],
  ...Object.keys(columns).map((figure) => median(name, figure)),
]);
const setup = `TypeScript ${typescript.version}, Node ${process.versions.node}, ${machine}`;
console.log(`Medians of ${rounds} rounds; ${setup}`);
console.table(rows.map((row) => Object.fromEntries(row.map((cell, i) => [heading[i], cell]))));

if (flags.write) {
  await writeTable('speed.md', 'types', [heading, ...rows]);
  await writeTable('speed.md', 'setup', [
    ['Rounds', 'Measured with'],
    [rounds, setup],
  ]);
}
if (median('hawser', 'total') > median('openapi-fetch', 'total')) {
  console.error('Hawser takes longer than openapi-fetch');
  process.exitCode = 1;
}
