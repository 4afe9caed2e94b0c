// Reads a tenth of the items and then all of them, and reports the time and live memory of each.
import { hawser } from '../../dist/node/src/index.js';
import { nodeTransport } from '../../dist/node/addons/node/index.js';
import { events, lines } from '../../dist/node/addons/index.js';

const [reader, transport, url, items] = process.argv.slice(2);
const plain = hawser(url).addon(events(), lines());
const api = transport === 'node' ? plain.transport(nodeTransport()) : plain;

function liveBytes() {
  // Buffers are freed in the background; a second collection waits for that.
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

async function read(count) {
  const call = api.get(`/${reader}/${count}`);
  const started = performance.now();
  let seen = 0;
  let result;
  for await (const item of call[reader]()) {
    if (++seen !== count) continue;
    // Inside the loop, while the reader still holds all that it has kept.
    result = { ms: performance.now() - started, bytes: liveBytes() };
    const { n } = reader === 'jsonLines' ? item : JSON.parse(item.data ?? item);
    if (n !== count - 1) throw new Error(`The last item is number ${n}`);
  }
  if (seen !== count) throw new Error(`Read ${seen} of ${count} items`);
  return result;
}

const tenth = Math.ceil(items / 10);
await read(tenth);
process.send({ small: await read(tenth), large: await read(Number(items)) });
