// A hit from cache(), beside one from undici's cache interceptor under fetch.
import { parseArgs } from 'node:util';
import { start } from '../child.mjs';
import { machine } from '../machine.mjs';
import { chooseNodes, positive } from '../options.mjs';
import { median, ratiosOf, times } from '../speed/ratios.mjs';
import { writeTable } from '../write-table.mjs';

const { values: flags } = parseArgs({
  options: {
    node: { type: 'string' },
    rounds: { type: 'string', default: '9' },
    ms: { type: 'string', default: '400' },
    write: { type: 'boolean' },
  },
});
const rounds = positive('rounds', flags.rounds);
const duration = positive('ms', flags.ms);
const WARM_UP = 1000;
const names = ['hawser', 'undici'];
const bodies = { '100 B': '/user', '100 kB': '/users' };

/** Each contender's hits a second, round by round. */
async function measure(execPath, path) {
  const server = await start(new URL('server.mjs', import.meta.url));
  const workers = {};
  for (const name of names) {
    const args = [name, server.greeting, path];
    workers[name] = await start(new URL('worker.mjs', import.meta.url), args, { execPath });
    await workers[name].ask(WARM_UP);
    workers[name].pause();
  }
  const rates = Object.fromEntries(names.map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const name of round % 2 ? names.toReversed() : names) {
      workers[name].resume();
      rates[name].push(await workers[name].ask(duration));
      workers[name].pause();
    }
  }
  const requests = await server.ask('count');
  await Promise.all([server, ...Object.values(workers)].map((child) => child.stop()));
  if (requests !== names.length) throw new Error(`${requests} requests reached the server`);
  return rates;
}

const rows = [];
for (const { label, execPath } of chooseNodes(flags.node)) {
  for (const [body, path] of Object.entries(bodies)) {
    const rates = await measure(execPath, path);
    const ratios = ratiosOf(rates, 'hawser', 'undici');
    rows.push({
      Runtime: label,
      Body: body,
      'Hawser, hits/s': Math.round(median(rates.hawser)),
      'undici, hits/s': Math.round(median(rates.undici)),
      Ratio: times(median(ratios)),
      Range: `${Math.min(...ratios).toFixed(2)} to ${Math.max(...ratios).toFixed(2)}`,
      'At least 1 ×': median(ratios) >= 1 ? 'yes' : 'NO',
    });
  }
}
console.log(machine);
console.table(rows);

if (flags.write) {
  await writeTable('cache.md', 'hits', [Object.keys(rows[0]), ...rows.map(Object.values)]);
  await writeTable('cache.md', 'machine', [
    ['Machine', 'Rounds'],
    [machine, `${rounds} of ${duration} ms`],
  ]);
}
