// Transports with no socket. Both answer on the next turn of the event loop: an endless chain of
// microtasks would starve timers and finalizers.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { user } from '../job.mjs';

const bytes = Buffer.from(JSON.stringify(user));
const headers = { 'content-type': 'application/json', 'content-length': `${bytes.length}` };
const rawHeaders = Object.entries(headers)
  .flat()
  .map((text) => Buffer.from(text));
const ignore = () => {};
const controller = { abort: ignore, pause: ignore, resume: ignore, rawHeaders };

export async function fetch() {
  await nextTurn();
  return new Response(bytes, { headers });
}

/** Speaks both of undici's handler protocols. */
export const dispatcher = {
  dispatch(_options, handler) {
    setImmediate(() => {
      if (handler.onRequestStart) {
        handler.onRequestStart(controller, {});
        handler.onResponseStart(controller, 200, { ...headers }, 'OK');
        handler.onResponseData(controller, bytes);
        handler.onResponseEnd(controller, {});
      } else {
        handler.onConnect(ignore);
        handler.onHeaders(200, rawHeaders, ignore, 'OK');
        handler.onData(bytes);
        handler.onComplete([]);
      }
    });
    return true;
  },
};
