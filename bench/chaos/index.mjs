// npm run bench -- chaos [--seed n] [--calls n] [--write]
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parseArgs, promisify } from 'node:util';
import { replicas } from '../../dist/node/addons/index.js';
import { nodeTransport } from '../../dist/node/addons/node/index.js';
import { hawser } from '../../dist/node/src/index.js';
import { machine } from '../machine.mjs';
import { positive } from '../options.mjs';
import { writeTable } from '../write-table.mjs';
import { peers } from './peers.mjs';
import { runWithAKill } from './replicas.mjs';
import { HARSH, SETTINGS } from './settings.mjs';

const LEAST_SUCCESS = 0.999;
const TRIAL_TIMEOUT = 180_000;

const { values: flags } = parseArgs({
  options: { seed: { type: 'string' }, calls: { type: 'string' }, write: { type: 'boolean' } },
});
const seed = positive('seed', flags.seed ?? SETTINGS.seed);
const calls = positive('calls', flags.calls ?? SETTINGS.calls);

const bench = new URL('../', import.meta.url);
const manifestOf = (peer) => new URL(`node_modules/${peer}/package.json`, bench);

const trials = [
  { label: 'Hawser, fetch', transport: 'fetch' },
  { label: 'Hawser, nodeTransport', transport: 'node' },
  { label: 'Hawser, fetch, harsh', transport: 'fetch', ...HARSH },
  { label: 'Hawser, nodeTransport, harsh', transport: 'node', ...HARSH },
  ...Object.keys(peers).map((peer) => ({
    label: `${peer} ${JSON.parse(readFileSync(manifestOf(peer))).version}`,
    peer,
  })),
  { label: 'Hawser, fetch, budget and aborts', transport: 'fetch', budget: true, aborts: true },
  {
    label: 'Hawser, nodeTransport, budget and aborts',
    transport: 'node',
    budget: true,
    aborts: true,
  },
];

function problemsOf({ peer, budget }, { violations, succeeded }) {
  if (peer) return [];
  const problems = Object.entries(violations)
    .filter(([, count]) => count)
    .map(([name, count]) => `${name}: ${count}`);
  if (!budget && succeeded < calls * LEAST_SUCCESS)
    problems.push(`only ${succeeded} calls succeeded`);
  return problems;
}

async function run(trial) {
  const worker = fileURLToPath(new URL('worker.mjs', import.meta.url));
  const args = ['--expose-gc', worker, JSON.stringify({ ...SETTINGS, seed, calls, ...trial })];
  try {
    const { stdout } = await promisify(execFile)(process.execPath, args, {
      timeout: TRIAL_TIMEOUT,
    });
    const report = JSON.parse(stdout);
    console.error(
      `${trial.label}: failures ${JSON.stringify(report.errors)}, ${report.megabytesKept} MB kept`,
    );
    return { report, problems: problemsOf(trial, report) };
  } catch (error) {
    // Node ends with 13 if it runs out of work while a top-level await is pending.
    if (!error.killed && error.code !== 13) return { problems: [error.message] };
    return { problems: [error.stdout ? 'the process did not exit' : 'a call never settled'] };
  }
}

console.log(`${calls} calls a trial, seed ${seed}, Node ${process.versions.node}, ${machine}`);

const heading = ['Client', 'Succeeded', 'Failed', 'Requests', 'Wrong bodies', 'Double writes'];
const rows = [];
// One at a time: a harsh trial keeps a core busy, and a slower machine times more attempts out.
for (const trial of trials) {
  const { report, problems } = await run(trial);
  for (const problem of problems) console.error(`FAILED ${trial.label}: ${problem}`);
  if (problems.length) process.exitCode = 1;
  if (!report) continue;
  const { succeeded, requests, violations } = report;
  const share = `${((100 * succeeded) / calls).toFixed(2)}%`;
  const { wrongBodies, doubleWrites } = violations;
  rows.push([trial.label, share, calls - succeeded, requests, wrongBodies, doubleWrites]);
}
console.table(rows.map((row) => Object.fromEntries(heading.map((name, at) => [name, row[at]]))));

for (const [name, transport] of Object.entries({ fetch, nodeTransport: nodeTransport() })) {
  for (const strategy of ['order', 'rotate']) {
    const clientFor = (bases) =>
      hawser(bases[0]).transport(transport).addon(replicas(bases, { strategy }));
    const { failed } = await runWithAKill(clientFor, calls);
    console.log(
      `One of three replicas killed, ${name}, ${strategy}: ${failed} of ${calls} GETs failed`,
    );
    if (failed) process.exitCode = 1;
  }
}

if (!process.exitCode) console.log('Hawser passed every check.');
// A run that misses a check is written too, or the table would show only the lucky runs.
if (flags.write && rows.length === trials.length) {
  await writeTable('faults.md', 'chaos', [heading, ...rows]);
}
