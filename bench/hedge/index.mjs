// The slowest calls with and without hedge(), against a server that is sometimes slow.
import { parseArgs } from 'node:util';
import { hedge } from '../../dist/node/addons/index.js';
import { nodeTransport } from '../../dist/node/addons/node/index.js';
import { hawser } from '../../dist/node/src/index.js';
import { start } from '../child.mjs';
import { writeTable } from '../write-table.mjs';

const [CALLS, LANES, USUAL_MS, SLOW_SHARE] = [5000, 20, 20, 0.03];
const { values: flags } = parseArgs({ options: { write: { type: 'boolean' } } });

async function measure(client) {
  const server = await start(new URL('server.mjs', import.meta.url), [USUAL_MS, SLOW_SHARE]);
  const times = [];
  const lane = async () => {
    for (let call = 0; call < CALLS / LANES; call++) {
      const startedAt = performance.now();
      if ((await client.get(server.greeting).json()) !== 'ok') throw new Error('Wrong result');
      times.push(performance.now() - startedAt);
    }
  };
  await Promise.all(Array.from({ length: LANES }, lane));
  const requests = await server.ask('count');
  await server.stop();
  return { p99: times.sort((a, b) => a - b)[CALLS * 0.99 - 1], extra: requests / CALLS - 1 };
}

const percent = (share) => `${(share * 100).toFixed(1)}%`;
const rows = [['Transport', 'p99 without', 'p99 with', 'Lower by', 'More requests']];
for (const [name, client] of [
  ['fetch', hawser()],
  ['nodeTransport', hawser().transport(nodeTransport())],
]) {
  const plain = await measure(client);
  const hedged = await measure(client.addon(hedge()));
  const times = [plain, hedged].map(({ p99 }) => `${p99.toFixed(0)} ms`);
  rows.push([name, ...times, percent(1 - hedged.p99 / plain.p99), percent(hedged.extra)]);
}
console.log(rows.map((row) => row.map((cell) => cell.padEnd(16)).join('')).join('\n'));
if (flags.write) await writeTable('faults.md', 'hedge', rows);
