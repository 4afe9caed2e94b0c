import { hooks, retry, schema } from '../../../dist/esm/addons/index.js';
import { hawser } from '../../../dist/esm/src/index.js';
import { authorization, query, RETRIES, TIMEOUT } from '../../job.mjs';

export function create({ origin, path, json, addons }, transport) {
  let api = hawser(origin).auth(authorization).timeout(TIMEOUT);
  if (transport) api = api.transport(transport);
  if (addons) {
    const { before, after } = addons;
    api = api.addon(
      retry(RETRIES),
      hooks({ beforeRequest: before, afterResponse: after }),
      schema(),
    );
    return () => api.query(query).get(path).json(addons.schema);
  }
  if (json) return () => api.query(query).post(json, path).json();
  return () => api.query(query).get(path).json();
}
