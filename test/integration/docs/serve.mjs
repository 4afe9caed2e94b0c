import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';

/** A server for one test. `answer` gives `{ status, headers, json, text }`, or answers by itself. */
export async function serve(context, answer) {
  const requests = [];
  const server = createServer(async (incoming, response) => {
    const { method, url, headers } = incoming;
    const request = { method, url, headers, body: await buffer(incoming).catch(() => undefined) };
    const reply = await answer(request, requests.push(request), response);
    if (!reply) return;
    const type = reply.json !== undefined && { 'content-type': 'application/json' };
    response.writeHead(reply.status ?? 200, { ...type, ...reply.headers });
    response.end(type ? JSON.stringify(reply.json) : reply.text);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  context.after(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, requests };
}

/** Gives each reply in turn, and the last from then on. */
export const inTurn =
  (...replies) =>
  (_, count) =>
    replies[Math.min(count, replies.length) - 1];
