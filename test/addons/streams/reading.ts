import { events, lines } from 'hawser/addons';
import { client } from '../../support/client.js';
import { reply, serve } from '../../support/server.js';

export const SSE = { 'content-type': 'text/event-stream' };
export const sse = (body) => reply(body, 200, SSE);

/** Starts a server, and gives it with a client that has `events(), lines()`. */
export async function connect(handler) {
  const server = await serve(handler);
  return { ...server, api: client(server.url).addon(events(), lines()) };
}

/** All items. Pass `into` to see those that came before a failure. */
export async function all(stream, into = []) {
  for await (const item of stream) into.push(item);
  return into;
}

export const dataOf = (events) => events.map(({ data }) => data);

/** For each reader: its name, and text that it reads as one item. */
export const READERS = [
  ['lines', 'a\n'],
  ['jsonLines', '1\n'],
  ['events', 'data: a\n\n'],
];
