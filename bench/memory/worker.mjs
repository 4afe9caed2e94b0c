// One measurement over one transport. Sends its result in bytes.
import { setTimeout as sleep } from 'node:timers/promises';
import { hawser } from '../../dist/node/src/index.js';
import { authorization, CONCURRENCY, query, TIMEOUT, user } from '../job.mjs';
import { reliabilityStack } from '../stack.mjs';
import { chunksOf } from './chunks.mjs';

const [workload, name, origin, size] = process.argv.slice(2);
let api = hawser(origin);
if (name === 'hawser-node') {
  const { nodeTransport } = await import('../../dist/node/addons/node/index.js');
  api = api.transport(nodeTransport());
}

// Finalizers run between collections, and free more.
async function settledHeap() {
  for (let pass = 0; pass < 4; pass++) {
    await sleep(50);
    globalThis.gc();
  }
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

async function heap(calls, addons = []) {
  const controller = new AbortController();
  const client = api
    .auth(authorization)
    .timeout(TIMEOUT)
    .signal(controller.signal)
    .addon(...addons);
  let started = 0;
  const lane = async (until) => {
    while (started < until) {
      started++;
      // Each call has a header of its own, or `dedupe` would send only a few of them.
      const { id } = await client.query(query).headers({ 'x-call': started }).get('/user').json();
      if (id !== user.id) throw new Error('Wrong result');
    }
  };
  const heapAfter = async (until) => {
    await Promise.all(Array.from({ length: CONCURRENCY }, () => lane(until)));
    return settledHeap();
  };
  const early = await heapAfter(calls / 10);
  const late = await heapAfter(calls);
  // Used last, so that the signal and all that hangs on it are alive at both readings.
  controller.abort();
  return late - early;
}

const stack = (calls) => heap(calls, reliabilityStack());

/** Each gives how many bytes the server got, and then a body of as many. */
const transfers = {
  async 'hawser-node'(upload, bytes) {
    const { received } = await api.post(upload).json();
    return { received, body: (await api.get(`/${bytes}`)).body };
  },
  async undici(upload, bytes) {
    const { request } = await import('undici');
    const { received } = await (
      await request(origin, { method: 'POST', body: upload })
    ).body.json();
    return { received, body: (await request(`${origin}/${bytes}`)).body };
  },
};

async function stream(bytes, chunkSize) {
  const upload = ReadableStream.from(chunksOf(bytes, chunkSize));
  const { received, body } = await transfers[name](upload, bytes);
  let downloaded = 0;
  for await (const chunk of body) downloaded += chunk.length;
  if (received !== bytes || downloaded !== bytes) throw new Error('Bytes were lost');
  return process.resourceUsage().maxRSS * 1024;
}

const large = (bytes) => stream(bytes, 2 ** 20);

process.on('disconnect', () => process.exit());
process.send(
  await { heap, stack, stream, longer: stream, large, largeLonger: large }[workload](Number(size)),
);
