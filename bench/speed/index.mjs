// Calls a second beside the peers. docs/measurements/speed.md has the method and the flags.
import { parseArgs } from 'node:util';
import { start } from '../child.mjs';
import { machine } from '../machine.mjs';
import { choose, chooseNodes, positive } from '../options.mjs';
import { judge, mean, speedOf, times } from './ratios.mjs';
import { startServers } from './servers.mjs';
import { contenders, workloads } from './workloads.mjs';
import { write } from './write.mjs';

const COLD_FACTOR = 5;
/** After a pause a process is slower for a while, and how long it has waited depends on its place in the round. */
const RUN_IN = 75;

const { values: flags } = parseArgs({
  options: {
    workload: { type: 'string' },
    only: { type: 'string' },
    node: { type: 'string' },
    copies: { type: 'string', default: '4' },
    rounds: { type: 'string', default: '8' },
    slice: { type: 'string', default: '250' },
    warmup: { type: 'string', default: '1000' },
    write: { type: 'boolean' },
  },
});
const chosenWorkloads = choose('workload', flags.workload, Object.keys(workloads));
const chosen = choose('only', flags.only, contenders);
const copies = positive('copies', flags.copies);
const rounds = positive('rounds', flags.rounds);
const slice = positive('slice', flags.slice);
const warmup = positive('warmup', flags.warmup);
if (flags.write && (flags.workload || flags.only)) {
  throw new Error('--write replaces whole tables, so it takes neither --workload nor --only');
}

const servers = await startServers();

// Paused between its turns, a process cannot run its leftover timers or its collector in another's.
async function turn(worker, workload, ms) {
  const server = servers.serverFor(workload);
  const run = (time) => worker.ask({ workload, origin: server.greeting, ms: time });
  worker.resume();
  await run(RUN_IN);
  const before = await server.ask('cpu');
  const startedAt = performance.now();
  const result = await run(ms);
  worker.pause();
  const { cpuMs } = await server.ask('cpu');
  return { ...result, serverLoad: (cpuMs - before.cpuMs) / (performance.now() - startedAt) };
}

// A process goes on to the next workload, since its code takes seconds to get hot.
const workers = new Map();

async function warmWorker(name, workload, execPath) {
  const isCold = !workers.has(name);
  if (isCold) {
    const script = new URL('worker.mjs', import.meta.url);
    workers.set(name, await start(script, [name], { execPath, env: servers.env }));
  }
  await turn(workers.get(name), workload, isCold ? warmup * COLD_FACTOR : warmup);
  return workers.get(name);
}

async function stopWorkers() {
  for (const worker of workers.values()) await worker.stop();
  workers.clear();
}

/** Runs every round on one process for each contender. */
async function measureSet(names, workload, execPath) {
  const entrants = [];
  for (const name of names) {
    entrants.push({ name, turns: [], worker: await warmWorker(name, workload, execPath) });
  }
  for (let round = 0; round < rounds; round++) {
    for (const { worker, turns } of round % 2 ? entrants.toReversed() : entrants) {
      turns.push(await turn(worker, workload, slice));
    }
  }
  const collect = (key) =>
    Object.fromEntries(entrants.map(({ name, turns }) => [name, turns.map((one) => one[key])]));
  return { rates: collect('rate'), cpus: collect('cpu'), serverLoads: collect('serverLoad') };
}

async function measure(names, workload, execPath) {
  const sets = [];
  for (let copy = 0; copy < (workloads[workload].isPooled ? copies : 1); copy++) {
    if (copy) await stopWorkers();
    sets.push(await measureSet(names, workload, execPath));
  }
  const pool = (key) =>
    Object.fromEntries(names.map((name) => [name, sets.flatMap((set) => set[key][name])]));
  return { rates: pool('rates'), cpus: pool('cpus'), serverLoads: pool('serverLoads'), sets };
}

function print(workload, measured) {
  const { rates, cpus, serverLoads } = measured;
  const rowOf = (name) => ({
    'Calls/s': Math.round(mean(rates[name])),
    Speed: times(speedOf(workload, rates, name)),
    'CPU µs/call': Math.round(mean(cpus[name])),
    'Server CPU %': Math.round(mean(serverLoads[name]) * 100),
  });
  console.table(Object.fromEntries(Object.keys(rates).map((name) => [name, rowOf(name)])));
  for (const row of judge(workload, measured)) {
    const verdict = row.Met === 'yes' ? 'met   ' : 'MISSED';
    const goals = `target ${row.Target}`;
    console.log(`${verdict} ${row.Ratio}: ${row['By calls']}, by CPU ${row['By CPU']}; ${goals}`);
  }
}

console.log(machine);
const results = [];
for (const { label, execPath } of chooseNodes(flags.node)) {
  for (const workload of chosenWorkloads) {
    const { title, names: entered } = workloads[workload];
    const names = chosen.filter((name) => entered.includes(name));
    if (!names.length) continue;
    console.log(`\n${label}: ${title}`);
    const measured = await measure(names, workload, execPath);
    print(workload, measured);
    results.push({ node: label, workload, ...measured });
  }
  await stopWorkers();
}
await servers.stop();
if (flags.write)
  await write(results, {
    copies,
    rounds,
    slice,
    runIn: RUN_IN,
    warmup,
    coldWarmup: warmup * COLD_FACTOR,
  });
