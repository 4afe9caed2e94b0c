import { authorization, query, RETRIES, TIMEOUT } from '../job.mjs';

/** Does a workload's job with Hawser. */
export async function createWith(client, { workload, path, json, addons, isStack }) {
  let api = client.auth(authorization).timeout(TIMEOUT);
  if (workload === 'chain') {
    const { signal } = new AbortController();
    const values = { name: path.slice(1) };
    return () =>
      api
        .url('/{name}', values)
        .query(query)
        .signal(signal)
        .get()
        .notFound(() => null)
        .json();
  }
  if (isStack) {
    api = api.addon(...(await import('../stack.mjs')).reliabilityStack());
    let calls = 0;
    // Each call has a header of its own, or `dedupe` would send only a few of them.
    return () => api.query(query).headers({ 'x-call': calls++ }).get(path).json();
  }
  if (addons) {
    const { hooks, retry, schema } = await import('../../dist/node/addons/index.js');
    const { before, after } = addons;
    api = api.addon(retry(RETRIES), hooks({ beforeRequest: before, afterResponse: after }));
    if (addons.schema) api = api.addon(schema());
    return () => api.query(query).get(path).json(addons.schema);
  }
  if (json) return () => api.query(query).post(json, path).json();
  return () => api.query(query).get(path).json();
}
