// Runs http-cache-tests over each transport, and fails below the floors.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import { score } from './score.mjs';

const FLOORS = { required: 130, optimal: 55 };
/** What the results that come with the suite add up to. They check the counting. */
const BROWSERS = { firefox: '126 and 32', chrome: '109 and 49' };
const RUN_TIMEOUT = 180_000;

const here = new URL('./', import.meta.url);
const suite = new URL('node_modules/http-cache-tests/', here);
const kinds = Object.keys(FLOORS);

for (const [browser, expected] of Object.entries(BROWSERS)) {
  const results = JSON.parse(readFileSync(new URL(`results/${browser}.json`, suite)));
  const counted = kinds.map((kind) => score(results, kind).passed).join(' and ');
  if (counted !== expected) throw new Error(`Counted ${counted} for ${browser}, not ${expected}`);
}

async function runOver(transport) {
  const worker = new Worker(new URL('worker.mjs', here), { workerData: transport });
  const [results] = await once(worker, 'message', { signal: AbortSignal.timeout(RUN_TIMEOUT) });
  await worker.terminate();
  return { transport, results };
}

for (const { transport, results } of await Promise.all(['fetch', 'node'].map(runOver))) {
  for (const kind of kinds) {
    const { passed, total, failed } = score(results, kind);
    const isMet = passed >= FLOORS[kind];
    console.log(
      `${isMet ? 'met   ' : 'MISSED'} ${transport}: ${passed} of ${total} ${kind}; floor ${FLOORS[kind]}`,
    );
    if (!isMet) process.exitCode = 1;
    if (!isMet || process.argv.includes('--failures')) {
      for (const id of failed) console.log(`         ${id}: ${results[id]?.[1]}`);
    }
  }
}
