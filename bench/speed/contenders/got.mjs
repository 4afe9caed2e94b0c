import { Agent } from 'node:http';
import got from 'got';
import { authorization, query, RETRIES, TIMEOUT } from '../../job.mjs';

export function create({ origin, path, method, json, addons, http2 }) {
  const afterResponse = (response) => {
    addons.after();
    return response;
  };
  const api = got.extend({
    prefixUrl: origin,
    headers: { authorization },
    timeout: { request: TIMEOUT },
    retry: { limit: addons ? RETRIES : 0 },
    http2,
    agent: { http: new Agent({ keepAlive: true }) },
    ...(addons && { hooks: { beforeRequest: [addons.before], afterResponse: [afterResponse] } }),
  });
  const relative = path.slice(1);
  const call = () => api(relative, { method, json, searchParams: query }).json();
  return addons ? async () => addons.schema.parse(await call()) : call;
}
