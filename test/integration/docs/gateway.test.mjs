import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { test } from 'node:test';
import { root } from '../package/run.mjs';

async function listen(context, handler) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  context.after(() => server.close().closeAllConnections());
  return { server, url: `http://127.0.0.1:${server.address().port}` };
}

test('examples/gateway', async (context) => {
  const broken = await listen(context, (_, response) => response.writeHead(503).end());
  const sound = await listen(context, (request, response) => {
    const { url, method, headers } = request;
    if (method === 'PUT') request.pipe(response);
    else if (url === '/ships/1')
      response.end(JSON.stringify([headers['x-request-id'], headers['x-timeout-ms']]));
    else if (url !== '/ships/silent') response.writeHead(404).end();
  });
  const env = { ...process.env, UPSTREAMS: `${broken.url},${sound.url}`, PORT: '0' };
  const gateway = spawn(process.execPath, [join(root, 'examples/gateway/gateway.mjs')], { env });
  context.after(() => gateway.kill('SIGKILL'));
  const [url] = /http\S+/.exec(await once(gateway.stdout, 'data'));
  let info = '';
  gateway.stdout.on('data', (chunk) => (info += chunk));

  const headers = { 'x-request-id': 'r1', 'x-timeout-ms': '900', 'x-tenant': 'acme' };
  assert.deepEqual(await (await fetch(`${url}/ships/1`, { headers })).json(), ['r1', '900']);
  assert.equal((await fetch(`${url}/ships/silent`, { headers })).status, 504);
  assert.equal((await fetch(`${url}/ships/2`, { headers })).status, 404);

  const body = Buffer.alloc(200_000, 'cargo');
  const echo = await fetch(`${url}/cargo/rope`, { method: 'PUT', body });
  const echoed = Buffer.from(await echo.arrayBuffer());
  assert.deepEqual([echo.status, echoed.length, body.equals(echoed)], [200, body.length, true]);

  assert.match(info, /ships\/\{id\} 404 .*"tenant":"acme","id":"r1"/);

  const metrics = await (await fetch(`${url}/metrics`)).text();
  for (const line of [
    'upstream_seconds_count{route="/ships/{id}",status="200"} 1',
    'upstream_waiting{tenant="acme"} 0',
    `upstream_circuit_open{origin="${sound.url}"} 0`,
    `upstream_connections{origin="${sound.url}"}`,
    'upstream_phase_seconds_count{phase="firstByte",address="127.0.0.1"}',
  ])
    assert.ok(metrics.includes(line), `${line} in\n${metrics}`);

  const pending = fetch(`${url}/ships/silent`);
  await once(sound.server, 'request');
  const exit = once(gateway, 'exit');
  gateway.kill('SIGTERM');
  assert.equal((await pending).status, 502);
  assert.deepEqual(await exit, [0, null]);
});
