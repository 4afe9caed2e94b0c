// A small gateway on Hono, in front of several replicas of one API.
// UPSTREAMS=http://127.0.0.1:4001,http://127.0.0.1:4002 PORT=4000 node examples/gateway/gateway.mjs
import { randomUUID } from 'node:crypto';
import { serve } from '@hono/node-server';
import { hawser, isHawserError } from 'hawser';
import { breaker, dedupe, idleTimeout, limit, log, replicas, timing } from 'hawser/addons';
import { nodeTransport } from 'hawser/node';
import { Hono } from 'hono';
import { createMetrics } from './metrics.mjs';

const LONGEST_CALL = 10_000;
const SHUTDOWN_TIME = 2000;

const upstreams = process.env.UPSTREAMS.split(',');
const transport = nodeTransport({ connections: 64 });
const limiting = limit({ concurrency: 8, key: ({ context }) => context.tenant });
const breaking = breaker();
const metrics = createMetrics({ transport, limiting, breaking });

const upstream = hawser(upstreams[0])
  .transport(transport)
  .addon(
    replicas(upstreams),
    limiting,
    breaking,
    idleTimeout(30_000),
    dedupe({ ignoreHeaders: ['x-timeout-ms'] }),
    timing(metrics.observe),
    log({
      fields: ({ context, headers }) => ({ tenant: context.tenant, id: headers['x-request-id'] }),
      level: ({ status }) => (status === 404 ? 'info' : undefined),
    }),
  );

/** A client for one incoming request: its tenant, its ID, its deadline and its abort. */
function upstreamFor({ req }) {
  // A real gateway takes the tenant from a token that it has checked.
  const tenant = req.header('x-tenant') ?? 'guest';
  const asked = Number(req.header('x-timeout-ms'));
  const timeout = asked > 0 ? Math.min(asked, LONGEST_CALL) : LONGEST_CALL;
  return upstream
    .context({ tenant })
    .headers({
      'x-tenant': tenant,
      'x-request-id': req.header('x-request-id') ?? randomUUID(),
      'x-timeout-ms': timeout,
    })
    .timeout(timeout)
    .signal(req.raw.signal);
}

const app = new Hono();

app.get('/ships/:id', async (c) => {
  const ship = await upstreamFor(c)
    .url('/ships/{id}', c.req.param())
    .get()
    .notFound(() => null)
    .json();
  return ship ? c.json(ship) : c.notFound();
});

// Both bodies stream through, whatever their size.
app.put('/cargo/:name', async (c) => {
  const { body, status } = await upstreamFor(c)
    .url('/cargo/{name}', c.req.param())
    .content(c.req.header('content-type'))
    .put(c.req.raw.body);
  return new Response(body, { status });
});

app.get('/metrics', async (c) => c.text(await metrics.text()));

app.onError((error, c) => {
  if (!isHawserError(error)) return c.text('The request failed', 500);
  // Where nothing was sent, the caller may repeat even a write.
  return c.text(
    error.name,
    error.wasSent === false ? 503 : error.name === 'TimeoutError' ? 504 : 502,
  );
});

const server = serve(
  { fetch: app.fetch, hostname: '127.0.0.1', port: Number(process.env.PORT ?? 0) },
  ({ port }) => console.log(`Listening on http://127.0.0.1:${port}`),
);

process.once('SIGTERM', async () => {
  server.close();
  await transport.close({ timeout: SHUTDOWN_TIME });
  // The answers to the calls that were cut are written by then.
  setTimeout(() => server.closeAllConnections(), 100);
});
