// Downloads with one client whenever it is asked, and sends the size and the milliseconds.
import { Agent, request } from 'undici';
import { agentTransport, nodeTransport } from '../../dist/node/addons/node/index.js';
import { hawser } from '../../dist/node/src/index.js';

const [name, origin, ca] = process.argv.slice(2);

async function sizeOf(stream) {
  let size = 0;
  for await (const chunk of stream) size += chunk.length;
  return size;
}

function readersOf(transport) {
  const api = hawser(origin).transport(transport);
  return {
    stream: async () => sizeOf((await api.get()).body),
    bytes: async () => (await api.get().bytes()).length,
  };
}

const dispatcher = new Agent({ allowH2: true, connect: { ca } });
const readers = {
  'hawser-node': readersOf(nodeTransport({ http2: true, tls: { ca } })),
  'hawser-agent': readersOf(agentTransport()),
  undici: {
    stream: async () => sizeOf((await request(origin, { dispatcher })).body),
    bytes: async () => (await (await request(origin, { dispatcher })).body.bytes()).length,
  },
}[name];

process.on('message', async (reader) => {
  const start = performance.now();
  const size = await readers[reader]();
  process.send({ size, ms: performance.now() - start });
});
process.on('disconnect', () => process.exit());
process.send('ready');
