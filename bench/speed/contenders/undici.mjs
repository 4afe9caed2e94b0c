import { gunzipSync } from 'node:zlib';
import { Agent, interceptors, request } from 'undici';
import { authorization, CONCURRENCY, query, TIMEOUT } from '../../job.mjs';
import { withAddons } from '../by-hand.mjs';

export function create({
  origin,
  path,
  method,
  json,
  compressed,
  addons,
  dispatcher,
  http2,
  isStack,
}) {
  let agent = new Agent(http2 ? { allowH2: true, connections: 1, pipelining: CONCURRENCY } : {});
  if (dispatcher) agent.dispatch = dispatcher.dispatch;
  if (isStack) agent = agent.compose(interceptors.retry(), interceptors.deduplicate());
  let calls = 0;
  const headers = { authorization, accept: 'application/json' };
  if (json) headers['content-type'] = 'application/json';
  if (compressed) headers['accept-encoding'] = 'gzip';
  return withAddons(async () => {
    const controller = new AbortController();
    const timer = setTimeout(() => controller.abort(), TIMEOUT);
    try {
      const response = await request(`${origin}${path}?${new URLSearchParams(query)}`, {
        dispatcher: agent,
        method,
        // As for Hawser, a header of its own keeps each call from being merged.
        headers: isStack ? { ...headers, 'x-call': String(calls++) } : headers,
        body: json && JSON.stringify(json),
        signal: controller.signal,
      });
      if (response.statusCode > 299) throw new Error(`Status ${response.statusCode}`);
      if (response.headers['content-encoding'] !== 'gzip') return await response.body.json();
      return JSON.parse(gunzipSync(await response.body.bytes()).toString());
    } finally {
      clearTimeout(timer);
    }
  }, addons);
}
