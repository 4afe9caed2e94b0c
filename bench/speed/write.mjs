import { readFileSync, writeFileSync } from 'node:fs';
import { machine } from '../machine.mjs';
import { writeTable } from '../write-table.mjs';
import { drawChart } from './chart.mjs';
import { judge, median, speedOf, times } from './ratios.mjs';
import { contenders, peers, workloads } from './workloads.mjs';

const PAGE = 'performance.md';
const versionAt = (folder) =>
  JSON.parse(readFileSync(new URL(`${folder}/package.json`, import.meta.url))).version;

function cell({ workload, rates, cpus }, name) {
  if (!rates[name]) return '';
  const speed =
    name === workloads[workload].base
      ? `${Math.round(median(rates[name])).toLocaleString('en-US')}/s`
      : times(speedOf(workload, rates, name));
  return `${speed}, ${Math.round(median(cpus[name]))} µs`;
}

/** Puts the results of a full run into the manual. */
export async function write(results, { rounds, slice, warmup, coldWarmup }) {
  const nodes = [...new Set(results.map(({ node }) => node))];
  await writeTable(PAGE, 'speed', [
    ['Runtime', 'Client', ...Object.values(workloads).map(({ title }) => title)],
    ...nodes.flatMap((node) => {
      const own = results.filter((result) => result.node === node);
      return contenders.map((name) => [node, name, ...own.map((result) => cell(result, name))]);
    }),
  ]);

  const targets = results.flatMap(({ node, workload, ...measured }) =>
    judge(workload, measured).map((row) => ({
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
