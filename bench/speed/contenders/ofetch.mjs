import { ofetch } from 'ofetch';
import { authorization, query, RETRIES, TIMEOUT } from '../../job.mjs';

export function create({ origin, path, method, json, addons }) {
  const api = ofetch.create({
    baseURL: origin,
    headers: { authorization },
    timeout: TIMEOUT,
    retry: addons ? RETRIES : 0,
    ...(addons && { onRequest: addons.before, onResponse: addons.after }),
  });
  if (addons) return async () => addons.schema.parse(await api(path, { query }));
  return () => api(path, { method, query, body: json });
}
