// Time and live memory of each stream reader, for some items and for ten times as many.
import { parseArgs } from 'node:util';
import { start } from '../child.mjs';
import { machine } from '../machine.mjs';
import { positive } from '../options.mjs';
import { writeTable } from '../write-table.mjs';

const { values: flags } = parseArgs({
  options: { items: { type: 'string', default: '1000000' }, write: { type: 'boolean' } },
});
const items = positive('items', flags.items);
const [few, many] = [Math.ceil(items / 10), items].map((count) => count.toLocaleString('en-US'));
const time = ({ ms }) => `${Math.round(ms).toLocaleString('en-US')} ms`;
const memory = ({ bytes }) => `${(bytes / 1e6).toFixed(1)} MB`;

const heading = [
  'Reader',
  'Transport',
  `Time, ${few}`,
  `Time, ${many}`,
  'Ratio',
  `Memory, ${few}`,
  `Memory, ${many}`,
];
console.log(`Node ${process.versions.node}, ${machine}\n${heading.join(' | ')}`);

const server = await start(new URL('server.mjs', import.meta.url));
const rows = [];
for (const reader of ['lines', 'jsonLines', 'events']) {
  for (const transport of ['fetch', 'node']) {
    const args = [reader, transport, server.greeting, items];
    const worker = await start(new URL('worker.mjs', import.meta.url), args, {
      execArgv: ['--expose-gc'],
    });
    await worker.stop();
    const { small, large } = worker.greeting;
    const ratio = (large.ms / small.ms).toFixed(1);
    rows.push([reader, transport, time(small), time(large), ratio, memory(small), memory(large)]);
    console.log(rows.at(-1).join(' | '));
  }
}
await server.stop();

if (flags.write) await writeTable('speed.md', 'streams', [heading, ...rows]);
