// One contender in this very process, for a profiler:
// node --cpu-prof bench/speed/one.mjs [contender] [workload] [seconds]
import { start } from '../child.mjs';
import { choose, positive } from '../options.mjs';
import { prepare } from './prepare.mjs';
import { contenders, workloads } from './workloads.mjs';

const [name] = choose('contender', process.argv[2], contenders);
const [workload] = choose('workload', process.argv[3], Object.keys(workloads));
const seconds = positive('seconds', process.argv[4] ?? 5);
if (workloads[workload].skip?.includes(name)) throw new Error(`${name} cannot run ${workload}`);

const server = await start(new URL('../server.mjs', import.meta.url));
const run = await prepare(name, workload, server.greeting);
for (let second = 0; second < seconds; second++) {
  console.log(`${name}, ${workload}: ${Math.round(await run(1000))} calls/s`);
}
process.exit();
