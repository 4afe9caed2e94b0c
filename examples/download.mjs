// Downloads a file with a progress bar, from a local server that drops the connection halfway.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { hawser } from 'hawser';
import { progress, resume } from 'hawser/addons';

const STEP = 50_000;
const SIZE = 20 * STEP;

const server = createServer(async (request, response) => {
  const start = Number(/\d+/.exec(request.headers.range ?? '0')[0]);
  if (start) response.setHeader('content-range', `bytes ${start}-${SIZE - 1}/${SIZE}`);
  response.writeHead(start ? 206 : 200, { etag: '"chart-1"', 'content-length': SIZE - start });
  for (let sent = start; sent < SIZE; sent += STEP) {
    if (!start && sent === SIZE / 2) return response.destroy();
    response.write(Buffer.alloc(Math.min(STEP, SIZE - sent)));
    await sleep(40);
  }
  response.end();
});
await once(server.listen(0, '127.0.0.1'), 'listening');

function draw({ percent, transferredBytes, totalBytes }) {
  const bar = '#'.repeat(Math.floor(percent * 30)).padEnd(30, '.');
  const end = process.stdout.isTTY && percent < 1 ? '\r' : '\n';
  process.stdout.write(`[${bar}] ${transferredBytes} of ${totalBytes} bytes${end}`);
}

try {
  const chart = await hawser(`http://127.0.0.1:${server.address().port}`)
    .addon(progress(), resume())
    .onDownload(draw)
    .get('/chart.bin')
    .bytes();
  console.log(`Received ${chart.length} bytes.`);
} finally {
  server.close();
}
