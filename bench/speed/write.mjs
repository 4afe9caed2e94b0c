import { readFileSync, writeFileSync } from 'node:fs';
import { machine } from '../machine.mjs';
import { writeTable } from '../write-table.mjs';
import { drawChart } from './chart.mjs';
import { judge, mean, speedOf, times } from './ratios.mjs';
import { contenders, peers, workloads } from './workloads.mjs';

const PAGE = 'speed.md';
const versionAt = (folder) =>
  JSON.parse(readFileSync(new URL(`${folder}/package.json`, import.meta.url))).version;

function cell({ workload, rates, cpus }, name) {
  if (!rates[name]) return '';
  const speed =
    name === workloads[workload].base
      ? `${Math.round(mean(rates[name])).toLocaleString('en-US')}/s`
      : times(speedOf(workload, rates, name));
  return `${speed} (${Math.round(mean(cpus[name]))})`;
}

/** Puts the results of a full run into the manual. */
export async function write(results, { copies, rounds, slice, runIn, warmup, coldWarmup }) {
  const nodes = [...new Set(results.map(({ node }) => node))];
  await writeTable(PAGE, 'speed', [
    ['Client', ...Object.keys(workloads).map((name) => `\`${name}\``)],
    ...nodes.flatMap((node) => {
      const own = results.filter((result) => result.node === node);
      const rows = contenders.map((name) => [name, ...own.map((result) => cell(result, name))]);
      return [[`**${node}**`], ...rows];
    }),
  ]);

  const targets = results
    .filter(({ workload }) => workload === 'get')
    .flatMap((result) =>
      judge('get', result).map((row) => [
        result.node,
        row.Ratio,
        `${row['By calls']} (${row['By CPU']})`,
        row.Target,
        row.Met,
      ]),
    );
  await writeTable(PAGE, 'targets', [['Runtime', 'Ratio', 'Result', 'Target', 'Met'], ...targets]);

  const versions = [
    `undici ${versionAt('../../node_modules/undici')}`,
    ...peers.map((peer) => `${peer} ${versionAt(`../node_modules/${peer}`)}`),
  ];
  await writeTable(PAGE, 'machine', [
    ['Setting', 'Value'],
    ['Machine', machine],
    ['Packages', versions.join(', ')],
    ['Sets', `${copies} for \`get\``],
    [
      'Rounds',
      `${rounds} a process, of ${runIn} ms untimed and ${slice} ms timed, after ${warmup} ms of warm-up (${coldWarmup} if it is new)`,
    ],
  ]);

  const chart = drawChart(results.filter(({ workload }) => workload === 'get'));
  writeFileSync(new URL('../../docs/measurements/speed.svg', import.meta.url), chart);
}
