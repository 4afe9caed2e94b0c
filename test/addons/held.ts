import { setTimeout as sleep } from 'node:timers/promises';
import { type Handler, reply, serve, until } from '../support/server.js';

/** A server that answers only when the test says so, which fixes the order of a race. */
export async function held() {
  const responses = [];
  const server = await serve((_, response) => responses.push(response));
  const arrived = (count: number) => until(() => responses.length >= count);
  return {
    ...server,
    responses,
    arrived,
    paths: () => server.requests.map(({ url }) => url),
    /** Waits for the request with this index, and answers it. */
    async answer(index: number, handler: Handler = reply('ok')) {
      await arrived(index + 1);
      handler(server.requests[index], responses[index]);
    },
  };
}

/** A promise that the test settles. */
export function gate() {
  let open, fail;
  const promise = new Promise<any>((resolve, reject) => ((open = resolve), (fail = reject)));
  return { promise, open, fail };
}

/** Time for a request that must not be sent to arrive, if it was. */
export const lull = () => sleep(30);

export const times = (count: number, make) => Array.from({ length: count }, (_, n) => make(n));
