// The suite's server. A case posts a plan, which is a list of replies, and gets a URL that gives
// them in turn and then repeats the last. It listens twice, so that there is another origin.
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';

const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.mjs': 'text/javascript' };
const LONGEST_RECORDED_BODY = 4096;

function bytesOf({ json, text = '', hex, size }) {
  if (size) return Buffer.from(Uint8Array.from({ length: size }, (_, index) => index % 251));
  if (hex) return Buffer.from(hex, 'hex');
  return Buffer.from(json === undefined ? text : JSON.stringify(json));
}

async function readSlowly(request) {
  const chunks = [];
  for await (const chunk of request) {
    chunks.push(chunk);
    if (chunks.length % 8 === 0) await sleep(20);
  }
  return Buffer.concat(chunks);
}

/** `end` is 'cut', 'stall' or 'trickle' after the body, or 'reset' or 'silence' in place of the headers. */
async function answer(plan, request, response) {
  const { method, url, headers: sent } = request;
  if (method === 'OPTIONS' && sent['access-control-request-method']) {
    plan.preflights++;
    return response.writeHead(204, plan.replies[0].headers).end();
  }
  let reply = plan.replies[Math.min(plan.requests.length, plan.replies.length - 1)];
  const record = { method, url, headers: sent, isClosed: false };
  plan.requests.push(record);
  response.on('close', () => (record.isClosed = true));
  const received = await (reply.readsSlowly ? readSlowly(request) : buffer(request));
  record.size = received.length;
  record.body = received.toString('utf8', 0, LONGEST_RECORDED_BODY);

  if (reply.wait) await sleep(reply.wait);
  if (reply.token && sent.authorization !== `Bearer ${reply.token}`) reply = { status: 401 };
  if (reply.end === 'reset') return request.socket.destroy();
  if (reply.end === 'silence') return;

  let { status = 200 } = reply;
  let body = bytesOf(reply);
  const headers = {
    'cache-control': 'no-store',
    'content-type': reply.json === undefined ? 'text/plain' : 'application/json',
    'x-content-type-options': 'nosniff',
    ...reply.headers,
  };
  const from = Number(/^bytes=(\d+)-$/.exec(sent.range)?.[1]);
  if (from && sent['if-range'] === headers.etag) {
    status = 206;
    headers['content-range'] = `bytes ${from}-${body.length - 1}/${body.length}`;
    body = body.subarray(from);
  }
  if (reply.gzip) {
    body = gzipSync(body);
    headers['content-encoding'] = 'gzip';
  }
  const hasLength =
    !reply.chunked && !['stall', 'trickle'].includes(reply.end) && ![204, 304].includes(status);
  if (hasLength) headers['content-length'] = body.length;
  response.writeHead(status, headers);
  if (!reply.end) return response.end(body);

  const isHalved = reply.end === 'cut' && hasLength;
  response.write(isHalved ? body.subarray(0, body.length >> 1) : body);
  while (reply.end === 'trickle' && !(await sleep(50).then(() => record.isClosed)))
    response.write('\n');
  // A runtime drops what it has not yet handed over when it learns of a cut.
  if (reply.end === 'cut') await sleep(300).then(() => request.socket.destroy());
}

/** Serves the files of `folder` too. `onReport` gets what a runtime posts to /report. */
export async function startServer(folder, onReport) {
  const plans = [];

  async function route(request, response) {
    const { pathname } = new URL(request.url, 'http://127.0.0.1');
    const [, kind, id] = pathname.split('/');
    const give = (value) =>
      response.writeHead(200, { 'cache-control': 'no-store' }).end(JSON.stringify(value));
    if (kind === 'play') return answer(plans[id], request, response);
    if (kind === 'seen') return give(plans[id]);
    if (kind === 'plan') {
      const replies = JSON.parse(await buffer(request));
      return give(plans.push({ replies, requests: [], preflights: 0 }) - 1);
    }
    if (kind === 'report') return give(onReport(JSON.parse(await buffer(request))));
    const file = await readFile(join(folder, pathname));
    response.writeHead(200, { 'content-type': TYPES[extname(pathname)] }).end(file);
  }

  const servers = [
    ...[1, 2].map(() =>
      createServer({ keepAliveTimeout: 120_000 }, (request, response) =>
        route(request, response).catch(() => response.destroy()),
      ),
    ),
    // Browsers call their vendors in the background. This proxy takes those calls and drops them.
    createServer().on('connection', (socket) => socket.destroy()),
  ];
  await Promise.all(servers.map((server) => once(server.listen(0, '127.0.0.1'), 'listening')));
  const [origin, otherOrigin, proxy] = servers.map(
    (server) => `http://127.0.0.1:${server.address().port}`,
  );
  const close = () => servers.forEach((server) => server.close().closeAllConnections());
  return { origin, otherOrigin, proxy, close };
}
