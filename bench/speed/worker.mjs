import { prepare } from './prepare.mjs';

const [name] = process.argv.slice(2);
const runs = {};
process.on('message', async ({ workload, origin, ms }) => {
  runs[workload] ??= await prepare(name, workload, origin);
  process.send(await runs[workload](ms));
});
process.on('disconnect', () => process.exit());
process.send('ready');
