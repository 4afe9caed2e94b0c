// Fills one client's cache, then reads from it for as long as each message says.
import { deepStrictEqual } from 'node:assert';
import { setImmediate } from 'node:timers/promises';
import { user, users } from '../job.mjs';

const [name, origin, path] = process.argv.slice(2);

const contenders = {
  async hawser() {
    const { hawser } = await import('../../dist/node/src/index.js');
    const { cache } = await import('../../dist/node/addons/index.js');
    const api = hawser(origin).addon(cache());
    return () => api.get(path).json();
  },
  async undici() {
    const { Agent, fetch, interceptors } = await import('undici');
    const dispatcher = new Agent().compose(interceptors.cache({ type: 'private' }));
    return async () => (await fetch(origin + path, { dispatcher })).json();
  },
};

const get = await contenders[name]();
const expected = path === '/user' ? user : users;
deepStrictEqual(await get(), expected);
// undici commits an entry only after the body has been delivered.
await setImmediate();
deepStrictEqual(await get(), expected);

process.on('message', async (duration) => {
  const start = performance.now();
  let hits = 0;
  while (performance.now() - start < duration) {
    await get();
    // Hits may never leave the microtask queue, and clean-up that waits for a turn is a cost too.
    if (++hits % 100 === 0) await setImmediate();
  }
  process.send((hits / (performance.now() - start)) * 1000);
});
process.on('disconnect', () => process.exit());
process.send('ready');
