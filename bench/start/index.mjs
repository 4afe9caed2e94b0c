// The cold start: how long a new process takes to import a client, and then to make its first call.
import { parseArgs } from 'node:util';
import { start } from '../child.mjs';
import { chooseNodes, positive } from '../options.mjs';
import { median } from '../speed/ratios.mjs';
import { writeTable } from '../write-table.mjs';
import { clients } from './clients.mjs';

const { values: flags } = parseArgs({
  options: {
    node: { type: 'string' },
    rounds: { type: 'string', default: '11' },
    write: { type: 'boolean' },
  },
});
const server = await start(new URL('../server.mjs', import.meta.url));
const script = new URL('worker.mjs', import.meta.url);
const rows = Object.keys(clients).map((name) => [name]);
const heading = ['Client'];

for (const { label, execPath } of chooseNodes(flags.node)) {
  const runs = rows.map(() => []);
  for (let round = 0; round < positive('rounds', flags.rounds); round++) {
    for (const [index, [name]] of rows.entries()) {
      const worker = await start(script, [name, server.greeting], { execPath });
      await worker.stop();
      runs[index].push(worker.greeting);
    }
  }
  heading.push(label);
  for (const [index, row] of rows.entries()) {
    const middle = (key) => median(runs[index].map((run) => run[key])).toFixed(0);
    row.push(`${middle('load')} + ${middle('call')}`);
  }
}
await server.stop();

console.log(
  [heading, ...rows].map((row) => row.map((cell) => cell.padEnd(22)).join('')).join('\n'),
);
if (flags.write) await writeTable('speed.md', 'start', [heading, ...rows]);
