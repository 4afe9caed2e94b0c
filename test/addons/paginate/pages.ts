import { paginate } from 'hawser/addons';
import { client } from '../../support/client.js';
import { json, sequence, serve } from '../../support/server.js';

export { all } from '../streams/reading.js';

export const page = (body, next?) => json(body, 200, next ? { link: `<${next}>; rel="next"` } : {});

/** Starts a server that uses the handlers in turn, and gives it with a client that has `paginate()`. */
export async function connect(...handlers) {
  const server = await serve(sequence(...handlers));
  const urls = () => server.requests.map(({ url }) => url);
  return { ...server, urls, api: client(server.url).addon(paginate()) };
}
