// Calls a second beside the peers. docs/performance.md has the method and the flags.
import { parseArgs } from 'node:util';
import { start } from '../child.mjs';
import { machine } from '../machine.mjs';
import { choose, chooseNodes, positive } from '../options.mjs';
import { judge, median, ratiosOf, times } from './ratios.mjs';
import { contenders, workloads } from './workloads.mjs';
import { write } from './write.mjs';

const COLD_FACTOR = 5;

const { values: flags } = parseArgs({
  options: {
    workload: { type: 'string' },
    only: { type: 'string' },
    node: { type: 'string' },
    rounds: { type: 'string', default: '15' },
    slice: { type: 'string', default: '150' },
    warmup: { type: 'string', default: '1000' },
    write: { type: 'boolean' },
  },
});
const chosenWorkloads = choose('workload', flags.workload, Object.keys(workloads));
const chosen = choose('only', flags.only, contenders);
const rounds = positive('rounds', flags.rounds);
const slice = positive('slice', flags.slice);
const warmup = positive('warmup', flags.warmup);
if (flags.write && (flags.workload || flags.only)) {
  throw new Error('--write replaces whole tables, so it takes neither --workload nor --only');
}

const server = await start(new URL('../server.mjs', import.meta.url));

// Paused between its turns, a process cannot run its leftover timers or its collector in another's.
async function turn(worker, workload, ms) {
  const before = await server.ask('cpu');
  const startedAt = performance.now();
  worker.resume();
  const rate = await worker.ask({ workload, ms });
  worker.pause();
  const { cpuMs } = await server.ask('cpu');
  return { rate, serverLoad: (cpuMs - before.cpuMs) / (performance.now() - startedAt) };
}

// A process serves every workload, since its code takes seconds to get hot.
const workers = new Map();

async function measure(names, workload, execPath) {
  const entrants = [];
  for (const name of names) {
    const isCold = !workers.has(name);
    if (isCold) {
      const script = new URL('worker.mjs', import.meta.url);
      workers.set(name, await start(script, [name, server.greeting], { execPath }));
    }
    const worker = workers.get(name);
    await turn(worker, workload, isCold ? warmup * COLD_FACTOR : warmup);
    entrants.push({ name, worker, turns: [] });
  }
  for (let round = 0; round < rounds; round++) {
    for (const { worker, turns } of round % 2 ? entrants.toReversed() : entrants) {
      turns.push(await turn(worker, workload, slice));
    }
  }
  const collect = (key) =>
    Object.fromEntries(entrants.map(({ name, turns }) => [name, turns.map((one) => one[key])]));
  return { rates: collect('rate'), serverLoads: collect('serverLoad') };
}

function print(workload, { rates, serverLoads }) {
  const names = Object.keys(rates);
  const base = rates.fetch ? 'fetch' : names[0];
  const rowOf = (name) => ({
    'Calls/s': Math.round(median(rates[name])),
    [`Against ${base}`]: times(median(ratiosOf(rates, name, base))),
    'Server CPU %': Math.round(median(serverLoads[name]) * 100),
  });
  console.table(Object.fromEntries(names.map((name) => [name, rowOf(name)])));
  for (const { Ratio, Median, Range, Target, Aim, Met } of judge(workload, rates)) {
    const verdict = Met === 'yes' ? 'met   ' : 'MISSED';
    console.log(
      `${verdict} ${Ratio}: ${Median} (${Range}); target ${Target}${Aim && `, aim ${Aim}`}`,
    );
  }
}

console.log(machine);
const results = [];
for (const { label, execPath } of chooseNodes(flags.node)) {
  for (const workload of chosenWorkloads) {
    const { title, skip } = workloads[workload];
    const names = chosen.filter((name) => !skip?.includes(name));
    if (!names.length) continue;
    console.log(`\n${label}: ${title}`);
    const measured = await measure(names, workload, execPath);
    print(workload, measured);
    results.push({ node: label, workload, rates: measured.rates });
  }
  for (const worker of workers.values()) await worker.stop();
  workers.clear();
}
await server.stop();
if (flags.write) await write(results, { rounds, slice, warmup, coldWarmup: warmup * COLD_FACTOR });
