// /<case>/<path of the API>. With ?leave, the handler returns while its call is pending.
import { env } from 'cloudflare:workers';
import { hawser } from 'hawser';
import { bearer, breaker, cache, clientCredentials, dedupe, limit, sign } from 'hawser/addons';
import { everyAddon } from '../every-addon.js';
import manual from './worker.js';

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

function slowStore() {
  const values = new Map();
  return {
    get: async (key) => values.get(key),
    set: (key, value) => sleep(300).then(() => values.set(key, value)),
    delete: async (key) => values.delete(key),
  };
}

const credentials = () =>
  clientCredentials({
    tokenUrl: `${env.API_URL}/oauth?wait=300`,
    clientId: 'id',
    clientSecret: 'secret',
  });

const cases = {
  clientCredentials: credentials,
  bearer() {
    let stored;
    return bearer({
      token: () => stored,
      refresh: async () => (await sleep(300), (stored = 'access-service')),
    });
  },
  limit: () => limit({ concurrency: 1 }),
  fullQueue: () => limit({ concurrency: 1, maxQueue: 0 }),
  rate: () => limit({ rate: { limit: 1, per: 200 } }),
  limiter: () => limit({ limiter: { consume: () => sleep(200) } }),
  dedupe,
  cache: () => cache({ store: slowStore() }),
  memoryCache: cache,
  breaker: () => breaker({ threshold: 1, minimumRequests: 1, cooldown: 0 }),
  all: () => [
    ...everyAddon().filter(({ name }) => name !== 'bearer'),
    credentials(),
    sign(() => ({})),
  ],
};

// At module scope, twice: for requests that overlap, and for those that are left.
const clients = new Map();
for (const [name, make] of Object.entries(cases))
  for (const copy of ['a', 'b'])
    clients.set(`${name}-${copy}`, hawser(env.API_URL).addon(...[make()].flat()));

export default {
  async fetch(request) {
    const { pathname, searchParams } = new URL(request.url);
    const [, name, ...path] = pathname.split('/');
    if (!name) return manual.fetch(request);
    const text = clients
      .get(name)
      .query({ wait: searchParams.get('wait') })
      .get(path.join('/'))
      .text()
      .catch((error) => error.name);
    return new Response(await (searchParams.has('leave') ? sleep(100).then(() => 'left') : text));
  },
};
