import * as addons from 'hawser/addons';

/** All the stock middleware that makes sense in any host. `records` gets what `log` and `timing` report. */
export function everyAddon(records = []) {
  const note = (record) => void records.push(record);
  return [
    addons.retry({ idempotencyKey: true, delay: () => 1, budget: addons.retryBudget() }),
    addons.hooks({
      afterResponse: async ({ response }) => void (response.ok || (await response.text())),
    }),
    addons.bearer({ token: () => undefined, refresh: () => 'access-ada' }),
    addons.cache(),
    addons.dedupe(),
    addons.hedge({ delay: 5000 }),
    addons.limit({ concurrency: 4 }),
    addons.breaker(),
    addons.resume(),
    addons.xsrf(),
    addons.log({ logger: { info: note, warn: note, error: note } }),
    addons.timing(note),
  ];
}
