import { readFileSync, writeFileSync } from 'node:fs';
import { machine } from '../machine.mjs';
import { writeTable } from '../write-table.mjs';
import { drawChart } from './chart.mjs';
import { judge, median, ratiosOf, times } from './ratios.mjs';
import { contenders, peers, workloads } from './workloads.mjs';

const PAGE = 'performance.md';
const versionAt = (folder) =>
  JSON.parse(readFileSync(new URL(`${folder}/package.json`, import.meta.url))).version;

function cell(rates, name) {
  if (!rates[name]) return 'n/a';
  if (name === 'fetch') return `${Math.round(median(rates.fetch)).toLocaleString('en-US')}/s`;
  return times(median(ratiosOf(rates, name, 'fetch')));
}

/** Puts the results of a full run into the manual. */
export async function write(results, { rounds, slice, warmup, coldWarmup }) {
  const nodes = [...new Set(results.map(({ node }) => node))];
  await writeTable(PAGE, 'speed', [
    ['Runtime', 'Client', ...Object.values(workloads).map(({ title }) => title)],
    ...nodes.flatMap((node) => {
      const own = results.filter((result) => result.node === node);
      return contenders.map((name) => [node, name, ...own.map(({ rates }) => cell(rates, name))]);
    }),
  ]);

  const targets = results.flatMap(({ node, workload, rates }) =>
    judge(workload, rates).map((row) => ({
      Runtime: node,
      Workload: workloads[workload].title,
      ...row,
    })),
  );
  await writeTable(PAGE, 'targets', [Object.keys(targets[0]), ...targets.map(Object.values)]);

  const versions = [
    `undici ${versionAt('../../node_modules/undici')}`,
    ...peers.map((peer) => `${peer} ${versionAt(`../node_modules/${peer}`)}`),
  ];
  await writeTable(PAGE, 'machine', [
    ['Setting', 'Value'],
    ['Machine', machine],
    ['Packages', versions.join(', ')],
    [
      'Rounds',
      `${rounds} of ${slice} ms, after ${warmup} ms of warm-up (${coldWarmup} ms in a new process)`,
    ],
  ]);

  const chart = drawChart(results.filter(({ workload }) => workload === 'get'));
  writeFileSync(new URL('../../docs/performance.svg', import.meta.url), chart);
}
