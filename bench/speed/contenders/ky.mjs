import ky from 'ky';
import { authorization, query, RETRIES, TIMEOUT } from '../../job.mjs';

export function create({ origin, path, method, json, addons }) {
  const api = ky.create({
    baseUrl: origin,
    headers: { authorization },
    timeout: TIMEOUT,
    retry: addons ? RETRIES : 0,
    ...(addons && { hooks: { beforeRequest: [addons.before], afterResponse: [addons.after] } }),
  });
  if (addons) return () => api.get(path, { searchParams: query }).json(addons.schema);
  return () => api(path, { method, json, searchParams: query }).json();
}
