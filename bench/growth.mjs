// CPU time at n and at 10 n, for work whose cost once grew faster than its size. Ten times as much is linear.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { gzipSync } from 'node:zlib';
import { hawser } from '../dist/esm/src/index.js';
import { cache, dedupe, limit, retry } from '../dist/esm/addons/index.js';
import { nodeTransport } from '../dist/esm/addons/node/index.js';

const times = (count, make) => Promise.all(Array.from({ length: count }, (_, n) => make(n)));
const answering = (make) => hawser('http://127.0.0.1').transport(async () => make());
const later = (work) => new Promise(setImmediate).then(work);

const member = gzipSync('rope');
const server = createServer(({ url }, response) =>
  response
    .setHeader('content-encoding', 'gzip')
    .end(Buffer.concat(Array(Number(url.slice(1))).fill(member))),
);
await once(server.listen(0, '127.0.0.1'), 'listening');
const gzipped = hawser(`http://127.0.0.1:${server.address().port}`);
const overNode = gzipped.transport(nodeTransport());

async function usersOfOneUrl(count) {
  const values = new Map();
  const store = {
    get: (key) => later(() => values.get(key)),
    set: (key, value) => later(() => values.set(key, value)),
    delete: (key) => later(() => values.delete(key)),
  };
  const headers = { 'cache-control': 'max-age=60' };
  const api = answering(() => new Response('ok', { headers })).addon(cache({ store }));
  for (let round = 0; round < 2; round++)
    await times(count, (n) => api.auth(`Bearer ${n}`).get().text());
}

async function laggingReader(chunks) {
  const pull = (to) => (chunks-- ? to.enqueue(new Uint8Array(1)) : to.close());
  const api = answering(() => new Response(new ReadableStream({ pull }))).addon(dedupe());
  for (const response of await times(2, () => api.get())) await response.arrayBuffer();
}

function queuedCalls(count) {
  const api = answering(() => new Response()).addon(limit({ concurrency: 1 }));
  return times(count, () => api.get().text());
}

function spacedType(spaces) {
  const headers = { 'content-type': `text/plain;${' '.repeat(spaces)}x` };
  const api = answering(() => new Response('ok', { headers }));
  return times(100, () => api.get().text());
}

async function readsAndWrites(count) {
  let answer;
  const slow = new Promise((resolve) => (answer = resolve));
  const api = hawser('http://127.0.0.1')
    .transport(async (_, { method }) => (method === 'GET' && (await slow), new Response()))
    .addon(dedupe());
  const reads = times(count, (n) => api.get(`/${n}`).text());
  await times(count, (n) => api.delete(`/other/${n}`).text());
  answer();
  await reads;
}

function chainedHeaders(count) {
  let api = answering(() => new Response());
  for (let n = 0; n < count; n++) api = api.headers({ [`x-${n}`]: 'a' });
  return api.get().text();
}

function ownRetries(count) {
  const api = answering(() => new Response()).addon(retry());
  for (let n = 0; n < count; n++) api.retry(5);
}

const WORK = {
  'Users of one cached URL, with a store': [500, usersOfOneUrl],
  'Chunks behind a lagging dedupe reader': [20_000, laggingReader],
  "Calls in limit's queue": [1000, queuedCalls],
  'Gzip members, by nodeTransport()': [20_000, (count) => overNode.get(`/${count}`).bytes()],
  'Gzip members, by fetch': [20_000, (count) => gzipped.get(`/${count}`).bytes()],
  'Spaces in a Content-Type, 100 calls': [1600, spacedType],
  'Writes beside as many reads, under dedupe': [1000, readsAndWrites],
  'Chained .headers() calls': [300, chainedHeaders],
  'Clients derived by .retry(5)': [1000, ownRetries],
};

async function leastCpu(work, size) {
  const runs = [];
  for (let run = 0; run < 5; run++) {
    const before = process.cpuUsage();
    await work(size);
    const { user, system } = process.cpuUsage(before);
    runs.push((user + system) / 1000);
  }
  return Math.min(...runs);
}

const rows = {};
for (const [name, [n, work]] of Object.entries(WORK)) {
  const large = await leastCpu(work, 10 * n);
  const small = await leastCpu(work, n);
  rows[name] = { n, 'ms at n': +small.toFixed(1), 'ms at 10 n': +large.toFixed(1) };
}
console.table(rows);
server.close().closeAllConnections();
