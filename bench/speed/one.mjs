// One contender under the profiler, which writes into the current folder:
// node bench/speed/one.mjs [contender] [workload] [seconds]
import { start } from '../child.mjs';
import { choose, positive } from '../options.mjs';
import { startServers } from './servers.mjs';
import { workloads } from './workloads.mjs';

const [workload] = choose('workload', process.argv[3], Object.keys(workloads));
const [name] = choose('contender', process.argv[2], workloads[workload].names);
const seconds = positive('seconds', process.argv[4] ?? 5);

const servers = await startServers();
const origin = servers.serverFor(workload).greeting;
const options = { env: servers.env, execArgv: ['--cpu-prof'] };
const worker = await start(new URL('worker.mjs', import.meta.url), [name], options);
for (let second = 0; second < seconds; second++) {
  const { rate } = await worker.ask({ workload, origin, ms: 1000 });
  console.log(`${name}, ${workload}: ${Math.round(rate)} calls/s`);
}
await worker.finish();
await servers.stop();
