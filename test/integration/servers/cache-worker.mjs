// One process with a cache in Redis. It makes each request that it is told to.
import KeyvRedis from '@keyv/redis';
import { hawser } from 'hawser';
import { cache, cacheStatus } from 'hawser/addons';
import { nodeTransport } from 'hawser/node';
import Keyv from 'keyv';

const { url, redisUrl, transport } = JSON.parse(process.argv[2]);
const store = new Keyv(new KeyvRedis(redisUrl));
// Connects, so that a slow start is not taken for a store that hangs.
await store.get('ready');
let errors = 0;
const plain = hawser(url).addon(cache({ store, onError: () => errors++ }));
const api = transport === 'node' ? plain.transport(nodeTransport()) : plain;

process.on('message', async ({ method, path }) => {
  const response = await api.url(path).send(method);
  const body = Buffer.from(await response.arrayBuffer()).toString('hex');
  process.send({ source: cacheStatus(response), body, errors });
});
process.on('disconnect', () => process.exit());
process.send('ready');
