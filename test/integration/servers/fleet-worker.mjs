// One process of a fleet. It says when it is ready, and makes all its calls at once when told to.
import { once } from 'node:events';
import { hawser } from 'hawser';
import { limit } from 'hawser/addons';
import { nodeTransport } from 'hawser/node';
import { Redis } from 'ioredis';
import { RateLimiterRedis } from 'rate-limiter-flexible';

const { url, redisUrl, transport, points, calls } = JSON.parse(process.argv[2]);
const storeClient = new Redis(redisUrl, { enableOfflineQueue: false });
await once(storeClient, 'ready');
const limiter = new RateLimiterRedis({ storeClient, points, duration: 1 });
const plain = hawser(url).addon(limit({ limiter, limiterTimeout: 20_000 }));
const api = transport === 'node' ? plain.transport(nodeTransport()) : plain;

process.send('ready');
await once(process, 'message');
await Promise.all(Array.from({ length: calls }, () => api.get(`/${process.pid}`).text()));
storeClient.disconnect();
process.disconnect();
