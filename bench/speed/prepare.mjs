import { CONCURRENCY } from '../job.mjs';
import * as memory from './in-memory.mjs';
import { workloads } from './workloads.mjs';

/** Sets a contender up, and gives a function that runs it for a time and returns its calls a second and its CPU time for each. */
export async function prepare(name, workload, origin) {
  const { path, json, compressed, withAddons, inMemory, verify } = workloads[workload];
  const job = { workload, origin, path, json, compressed, method: json ? 'POST' : 'GET' };
  if (workload === 'http2') job.http2 = true;
  const count = { calls: 0, before: 0, after: 0 };
  if (inMemory) {
    globalThis.fetch = memory.fetch;
    job.dispatcher = memory.dispatcher;
  }
  if (withAddons) {
    const { z } = await import('zod');
    job.addons = {
      before: () => void count.before++,
      after: () => void count.after++,
      schema: z.object({
        id: z.number(),
        name: z.string(),
        email: z.string(),
        active: z.boolean(),
        roles: z.array(z.string()),
      }),
    };
  }
  const { create } = await import(`./contenders/${name}.mjs`);
  const call = await create(job);

  return async (ms) => {
    const callsBefore = count.calls;
    const cpuBefore = process.cpuUsage();
    const startedAt = performance.now();
    const lane = async () => {
      while (performance.now() - startedAt < ms) {
        if (!verify(await call())) throw new Error(`${name} gave a wrong result`);
        count.calls++;
      }
    };
    await Promise.all(Array.from({ length: CONCURRENCY }, lane));
    if (withAddons && (count.before !== count.calls || count.after !== count.calls)) {
      throw new Error(`${name} did not run each hook once a call`);
    }
    const calls = count.calls - callsBefore;
    const { user, system } = process.cpuUsage(cpuBefore);
    return { rate: (calls * 1000) / (performance.now() - startedAt), cpu: (user + system) / calls };
  };
}
