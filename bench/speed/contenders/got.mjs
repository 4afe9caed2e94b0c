import { Agent } from 'node:http';
import got from 'got';
import { authorization, query, RETRIES, TIMEOUT } from '../../job.mjs';

// got resets some streams that it has finished, and after 1,000 resets Node's server ends the session.
const afterLostSession = {
  limit: 2,
  errorCodes: ['ERR_HTTP2_SESSION_ERROR', 'ERR_HTTP2_STREAM_ERROR', 'ERR_HTTP2_GOAWAY_SESSION'],
  backoffLimit: 1,
  noise: 0,
};

export function create({ origin, path, method, json, addons, http2 }) {
  const afterResponse = (response) => {
    addons.after();
    return response;
  };
  const api = got.extend({
    prefixUrl: origin,
    headers: { authorization },
    timeout: { request: TIMEOUT },
    retry: http2 ? afterLostSession : { limit: addons ? RETRIES : 0 },
    http2,
    agent: { http: new Agent({ keepAlive: true }) },
    ...(addons && { hooks: { beforeRequest: [addons.before], afterResponse: [afterResponse] } }),
  });
  const relative = path.slice(1);
  const call = () => api(relative, { method, json, searchParams: query }).json();
  return addons ? async () => addons.schema.parse(await call()) : call;
}
