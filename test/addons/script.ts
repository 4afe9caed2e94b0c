import { retry } from 'hawser/addons';
import * as server from '../support/server.js';

export const failure = server.rejection;
export const reset = server.reset();
export const stall = server.stall();
export const cut = server.cut();

/** `retry()` with no backoff. */
export const quickRetry = (options = {}) => retry({ delay: () => 0, ...options });

/** A reply whose body never ends, and a wait for the client to close its connection. */
export function endless(status: number) {
  let received;
  const reply: server.Handler = (request, response) =>
    server.stallBody('{', status)((received = request), response);
  return { reply, closed: () => server.until(() => received?.closed) };
}

function toHandler(step): server.Handler {
  if (typeof step === 'function') return step;
  if (typeof step === 'number') return server.status(step);
  const { json, body, status, headers } = step;
  return 'json' in step ? server.json(json, status, headers) : server.reply(body, status, headers);
}

/**
 * Serves one step for each request, and the last for all that follow. A step is a status, a handler
 * or `{ status, headers, body, json }`. `seen` lists the requests, with their bodies as text.
 */
export async function scripted(...steps) {
  const seen = [];
  const answer = server.sequence(...steps.map(toHandler));
  const { url } = await server.serve((request, response) => {
    seen.push({ ...request, body: request.body.toString() });
    answer(request, response);
  });
  return { url, seen };
}
