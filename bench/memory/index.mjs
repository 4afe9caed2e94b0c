// Heap growth on a shared signal, and peak RSS while streaming, over both transports.
import { parseArgs } from 'node:util';
import { start } from '../child.mjs';
import { choose, chooseNodes, positive } from '../options.mjs';
import { writeTable } from '../write-table.mjs';

const { values: flags } = parseArgs({
  options: {
    workload: { type: 'string' },
    only: { type: 'string' },
    node: { type: 'string' },
    calls: { type: 'string', default: '500000' },
    megabytes: { type: 'string', default: '1000' },
    write: { type: 'boolean' },
  },
});
if (flags.write && (flags.workload || flags.only)) {
  throw new Error('--write replaces the whole table, so it takes neither --workload nor --only');
}
const MB = 1e6;
const calls = positive('calls', flags.calls);
const megabytes = positive('megabytes', flags.megabytes);
const figure = (value) => value.toLocaleString('en-US');

/** Not over `fetch`, which holds all of an upload. */
const peak = (size, note = '') => ({
  title: `Peak RSS, ${figure(size)} MB up and down${note}`,
  server: 'stream-server.mjs',
  size: size * MB,
  clients: ['hawser-node', 'undici'],
});

const workloads = {
  heap: {
    title: `Heap growth from ${figure(calls / 10)} to ${figure(calls)} calls`,
    server: '../server.mjs',
    size: calls,
    limit: 5,
    execArgv: ['--expose-gc'],
  },
  stack: {
    title: `Heap growth, reliability stack, ${figure(calls / 100)} to ${figure(calls / 10)} calls`,
    server: '../server.mjs',
    size: calls / 10,
    limit: 5,
    execArgv: ['--expose-gc'],
  },
  stream: peak(megabytes),
  longer: peak(megabytes * 4),
  large: peak(megabytes, ', in 1 MiB chunks up'),
  largeLonger: peak(megabytes * 4, ', in 1 MiB chunks up'),
};
const chosen = choose('only', flags.only, ['hawser-node', 'hawser', 'undici']);
const nodes = chooseNodes(flags.node);

const rows = new Map();
for (const workload of choose('workload', flags.workload, Object.keys(workloads))) {
  const {
    title,
    size,
    limit,
    execArgv = [],
    clients = ['hawser-node', 'hawser'],
  } = workloads[workload];
  const names = chosen.filter((name) => clients.includes(name));
  const server = await start(new URL(workloads[workload].server, import.meta.url));
  for (const { label, execPath } of nodes) {
    for (const name of names) {
      const args = [workload, name, server.greeting, size];
      const worker = await start(new URL('worker.mjs', import.meta.url), args, {
        execPath,
        execArgv,
      });
      await worker.stop();
      const result = `${(worker.greeting / MB).toFixed(1)} MB`;
      const verdict = limit
        ? `; ${worker.greeting < limit * MB ? 'met' : 'MISSED'} ${limit} MB`
        : '';
      console.log(`${title}, ${label}, ${name}: ${result}${verdict}`);
      const row = rows.get(title + name) ?? [title, name];
      rows.set(title + name, [...row, (worker.greeting / MB).toFixed(1)]);
    }
  }
  await server.stop();
}

if (flags.write) {
  const heading = ['Measure', 'Client', ...nodes.map(({ label }) => label)];
  await writeTable('speed.md', 'memory', [heading, ...rows.values()]);
}
