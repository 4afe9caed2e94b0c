// The rate of one large download, relative to undici.request.
import { parseArgs } from 'node:util';
import { start } from '../child.mjs';
import { chooseNodes, positive } from '../options.mjs';
import { writeTable } from '../write-table.mjs';

const SIZE = 100_000_000;
const WARM_UPS = 2;

const { values: flags } = parseArgs({
  options: {
    node: { type: 'string' },
    rounds: { type: 'string', default: '9' },
    write: { type: 'boolean' },
  },
});
const rounds = positive('rounds', flags.rounds);
const nodes = chooseNodes(flags.node);
const server = await start(new URL('server.mjs', import.meta.url), [SIZE]);
const { origins, ca } = server.greeting;

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The median time of each worker. They take turns. */
async function race(workers, reader) {
  const times = workers.map(() => []);
  for (let round = -WARM_UPS; round < rounds; round++) {
    for (const [index, worker] of workers.entries()) {
      const { size, ms } = await worker.ask(reader);
      if (size !== SIZE) throw new Error(`${size} bytes arrived`);
      if (round >= 0) times[index].push(ms);
    }
  }
  return times.map(median);
}

const rows = new Map();
for (const { label, execPath } of nodes) {
  for (const [protocol, origin] of Object.entries(origins)) {
    const names = ['hawser-node', ...(protocol === 'HTTP/2' ? [] : ['hawser-agent'])];
    const workers = await Promise.all(
      ['undici', ...names].map((name) =>
        start(new URL('worker.mjs', import.meta.url), [name, origin, ca], { execPath }),
      ),
    );
    for (const reader of ['stream', 'bytes']) {
      const [base, ...times] = await race(workers, reader);
      for (const [index, name] of names.entries()) {
        const result = `${(base / times[index]).toFixed(2)}× (${Math.round(SIZE / times[index] / 1000)})`;
        console.log(`${label}, ${protocol}, ${reader}, ${name}: ${result}`);
        const key = `${protocol} ${reader} ${name}`;
        rows.set(key, [...(rows.get(key) ?? [protocol, reader, name]), result]);
      }
    }
    await Promise.all(workers.map((worker) => worker.stop()));
  }
}
await server.stop();

if (flags.write) {
  const heading = ['Protocol', 'Reader', 'Client', ...nodes.map(({ label }) => label)];
  await writeTable('speed.md', 'downloads', [heading, ...rows.values()]);
}
