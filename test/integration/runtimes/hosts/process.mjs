// Runs the suite on Node, Bun and Deno. The process has to end by itself.
import process from 'node:process';
import { runSuite } from '../suite/index.mjs';

const { Bun, Deno } = globalThis;
const settings = JSON.parse(process.argv.at(-1));
const hostname = '127.0.0.1';

/** Starts the runtime's own server, and gives a function that calls it and one that stops it. */
function serve(handler) {
  const server = Bun
    ? Bun.serve({ hostname, port: 0, fetch: handler })
    : Deno.serve({ hostname, port: 0, onListen() {} }, handler);
  return {
    call: (path) => fetch(`http://${hostname}:${server.port ?? server.addr.port}${path}`),
    stop: () => (Bun ? server.stop(true) : server.shutdown()),
  };
}

const node = settings.traits.includes('nodeTransport') ? await import('hawser/node') : undefined;
await runSuite({ ...settings, serve, transport: node?.nodeTransport({ http2: true }) });
