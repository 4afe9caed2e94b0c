import { checkNumber, MAX_DELAY } from '../src/check.js';
import { FULL } from '../src/host/build.js';
import { isTimed, type Timed } from '../src/host/silence.js';
import {
  type Addon,
  type CallInfo,
  type HawserRequest,
  type Next,
  TimeoutError,
} from '../src/index.js';
import { followRequest, Lifetime } from '../src/lifetime.js';
import { type BodyReader, discard } from '../src/response/response.js';
import { abortable } from '../src/signals.js';
import { IDLE_TIMEOUT_ORDER } from './common/orders.js';
import { takeReader, withReader } from './common/readers.js';
import { watchQueue } from './common/transport-queue.js';
import { watchUpload } from './common/uploads.js';
import { ifArrived } from './common/whole-body.js';
import { within } from './common/within.js';

/** The error for a silent connection. `retry()` and `resume()` treat it as one that has dropped. */
const idleError = (request: HawserRequest, ms: number): TimeoutError =>
  Object.assign(new TimeoutError(request, 'idleTimeout', ms), { isPassing: true });

/** Sends a request, and gives it up if the server neither takes more of it nor answers. */
async function send(
  request: HawserRequest,
  next: Next,
  call: CallInfo,
  ms: number,
): Promise<Response> {
  const lifetime = new Lifetime();
  const unlink = followRequest(lifetime, request, call);
  let timer: ReturnType<typeof setTimeout> | undefined;
  const stop = (): void => clearTimeout(timer);
  const restart = (): void => {
    stop();
    if (!lifetime.isOver) timer = setTimeout(() => lifetime.abort(idleError(request, ms)), ms);
  };
  try {
    let isHidden = false;
    if (FULL && call.settings.transport) (request.options as Timed)[isTimed] = true;
    if (FULL) watchQueue(request, call, (isQueued) => (isQueued || isHidden ? stop() : restart()));
    const watched = await watchUpload(request, (_, hidden) => {
      isHidden = hidden;
      // While the body makes its next bytes, the silence is the caller's own.
      return { advanceTo: stop, onChunk: restart, finish: restart };
    });
    if (!isHidden) restart();
    const { signal } = lifetime;
    return await abortable(next({ ...watched, signal }), signal, discard);
  } catch (error) {
    unlink();
    throw error;
  } finally {
    stop();
    lifetime.end();
  }
}

/** Only a read that waits is timed, so the caller may take as long as it likes between two. */
const timed = (source: BodyReader, request: HawserRequest, ms: number): BodyReader => ({
  closed: source.closed,
  read: () =>
    within(ms, source.read(), () => {
      // After the read has been rejected, or it would end as if the body were whole.
      queueMicrotask(() => void source.cancel().catch(() => {}));
      return idleError(request, ms);
    }),
  cancel: () => source.cancel(),
});

/**
 * Fails a request with a `TimeoutError` when its connection has been silent for this long, in either
 * direction and under any reader. A transfer may take as long as it keeps moving.
 * @param ms The longest silence, in milliseconds.
 * @example const response = await api.addon(idleTimeout(30_000), resume()).get('/disk.img');
 */
export function idleTimeout(ms: number): Addon {
  checkNumber(ms, 'idleTimeout', 1, MAX_DELAY);
  return {
    name: 'idleTimeout',
    order: IDLE_TIMEOUT_ORDER,
    identity: '',
    middleware: {
      async network(request, next, call) {
        const response = await send(request, next, call, ms);
        const arrived = ifArrived(response, request, call, Infinity);
        const source = !arrived && takeReader(response);
        return source ? withReader(response, timed(source, request, ms)) : (arrived ?? response);
      },
    },
  };
}
