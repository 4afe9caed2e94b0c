import { setTimeout as sleep } from 'node:timers/promises';
import { RETRIES } from '../job.mjs';

/** Retry, hooks and a schema, for the contenders that are no library. */
export function withAddons(attempt, addons) {
  if (!addons) return attempt;
  return async () => {
    addons.before();
    for (let retries = 0; ; retries++) {
      try {
        const data = await attempt();
        addons.after();
        return addons.schema.parse(data);
      } catch (error) {
        if (retries === RETRIES) throw error;
        await sleep(300 * 2 ** retries);
      }
    }
  };
}
