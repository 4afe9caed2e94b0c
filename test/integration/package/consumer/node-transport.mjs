// Prints what each build gets through nodeTransport: the server's answer, or an error's message.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';

const server = createServer((_, response) => response.end('ok')).listen(0, '127.0.0.1');
await once(server, 'listening');

async function attempt(load) {
  const { hawser } = await load('hawser');
  const { nodeTransport } = await load('hawser/node');
  const api = hawser(`http://127.0.0.1:${server.address().port}`).transport(nodeTransport());
  return api.get().text();
}

const loaders = [(specifier) => import(specifier), createRequire(import.meta.url)];
const results = loaders.map((load) => attempt(load).catch((error) => error.message));
console.log(JSON.stringify(await Promise.all(results)));
server.close();
server.closeAllConnections();
