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
  stream: {
    title: `Peak RSS, ${figure(megabytes)} MB up and down`,
    server: 'stream-server.mjs',
    size: megabytes * MB,
    limit: 200,
    execArgv: [],
  },
};
workloads.large = { ...workloads.stream, title: `${workloads.stream.title}, in 1 MiB chunks up` };
const names = choose('only', flags.only, ['hawser-node', 'hawser']);
const nodes = chooseNodes(flags.node);

const rows = new Map();
for (const workload of choose('workload', flags.workload, Object.keys(workloads))) {
  const { title, size, limit, execArgv } = workloads[workload];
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
      const isMet = worker.greeting < limit * MB;
      console.log(
        `${isMet ? 'met   ' : 'MISSED'} ${title}, ${label}, ${name}: ${result}; limit ${limit} MB`,
      );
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
