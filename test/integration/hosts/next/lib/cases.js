import { hawser } from 'hawser';
import {
  bearer,
  clientCredentials,
  dedupe,
  form,
  hedge,
  limit,
  resume,
  retry,
  sign,
} from 'hawser/addons';
import { cookies } from 'next/headers';
import { connection } from 'next/server';
import { everyAddon } from '../../every-addon.js';

const shared = { dedupe: dedupe(), all: everyAddon() };
const seen = (error) => console.log(`An addon or a catcher saw ${error.name}`);

// One addon for all visitors, which finds each in the cookies of their request.
const sharedBearer = bearer({
  token: async () => (await cookies()).get('access')?.value,
  refresh: async () =>
    (await cookies()).get('refresh')?.value.replace('refresh', 'access') ?? 'none',
});

/** Each is a page. `key` keeps their requests apart. */
export const cases = {
  noStore: (api, key) =>
    api
      .addon({ onOutcome: ({ failed, error }) => failed && seen(error) })
      .options({ cache: 'no-store' })
      .get(`/count/${key}`)
      .anyError(seen)
      .json(),
  noStoreWithAddons: (api, key) =>
    api
      .addon(...shared.all)
      .options({ cache: 'no-store' })
      .get(`/count/${key}`)
      .json(),
  cached: (api, key) =>
    api.timeout(30_000).options({ cache: 'force-cache' }).get(`/count/${key}`).json(),
  cachedMoved: (api, key) => api.options({ cache: 'force-cache' }).get(`/moved/${key}`).json(),
  cachedWithAddons: (api, key) =>
    api
      .timeout(30_000)
      .addon(
        ...shared.all,
        sign(() => ({})),
      )
      .options({ next: { revalidate: 3600 } })
      .get(`/count/${key}`)
      .json(),
  async uncachedWithAddons(api, key) {
    const tokenUrl = `${process.env.API_URL}/oauth`;
    const service = api
      .without('retry')
      .addon(...shared.all.filter(({ name }) => name !== 'bearer'), form());
    await service
      .addon(sign(() => ({})))
      .formData({ a: 'b' })
      .post(undefined, '/echo')
      .json();
    return service
      .addon(clientCredentials({ tokenUrl, clientId: 'id', clientSecret: 'secret' }))
      .get(`/me/${key}`)
      .json();
  },
  // Two pages ask for one URL, and each must learn that it is dynamic.
  dedupedA: (api) =>
    api.addon(shared.dedupe).options({ cache: 'no-store' }).get('/count/both?wait=200').json(),
  dedupedB: (api) => cases.dedupedA(api),
};

const service = hawser(process.env.API_URL).addon(
  dedupe(),
  limit({ concurrency: 1 }),
  clientCredentials({
    tokenUrl: `${process.env.API_URL}/oauth`,
    clientId: 'id',
    clientSecret: 'secret',
  }),
);

export const findShip = () => service.get('/ships/1').json();

/** These run when a visitor asks. */
const atRequest = {
  retried: (api, key) => api.get(`/flaky/${key}`).json(),
  replayed: (api, key) =>
    api
      .get(`/refused/${key}`)
      .unauthorized((_, again) => again.send().json())
      .json(),
  hedged: (api, key) =>
    api
      .addon(hedge({ delay: 100 }))
      .get(`/slow/${key}`)
      .json(),
  resumed: async (api, key) =>
    (
      await api
        .addon(resume({ delay: 1 }))
        .get(`/cut/${key}`)
        .json()
    ).name,
  away: (api) => api.headers({ 'x-api-key': 'secret' }).get('/away').json(),
  merged: (api, key) => Promise.all([1, 2].map(() => api.get(`/count/${key}`).json())),
  visitor: (api) =>
    api
      .addon(sharedBearer)
      .get('/me?wait=200')
      .unauthorized(() => null)
      .json(),
};
for (const [name, run] of Object.entries(atRequest))
  cases[name] = async (api, key) => (await connection(), run(api, key));

export function runCase(name) {
  return cases[name](hawser(process.env.API_URL).addon(retry({ delay: () => 1 })), name);
}
