import { isHawserError, NetworkError } from '../../src/kernel/errors.js';
import type { HawserRequest } from '../../src/kernel/request.js';
import type { CallInfo } from '../../src/kernel/state.js';
import { lifetimeOf } from '../../src/tools/lifetimes.js';
import { MAX_ERROR_BYTES, MAX_ERROR_WAIT } from '../../src/tools/reading.js';
import { bodyOf } from '../../src/tools/responses.js';
import { readAhead, withReader } from './readers.js';
import { ifArrived } from './responses.js';

/** Gets the failure, if the body of an accepted response did not arrive. */
export type OverListener = (failure?: { error: unknown }) => void;

type Progress =
  { state: 'running'; listeners: OverListener[] } | { state: 'over'; failure?: { error: unknown } };

/** The end of one request, which all who listen to it share. */
class Over {
  #progress: Progress = { state: 'running', listeners: [] };

  listen(listener: OverListener): void {
    if (this.#progress.state === 'over') listener(this.#progress.failure);
    else this.#progress.listeners.push(listener);
  }

  announce(failure?: { error: unknown }): void {
    const progress = this.#progress;
    if (progress.state === 'over') return;
    this.#progress = { state: 'over', failure };
    for (const listener of progress.listeners) listener(failure);
  }
}

const watched = new WeakMap<Response, Over>();

/**
 * Calls `listener` once, when a request is over, and gives the response to pass on.
 *
 * A body that the call itself will read, for `.json()` or the like or for an `HTTPError`, is part of the
 * request. It is read ahead, or middleware that makes another call before it hands the response on could wait
 * for itself. A request whose body the caller reads is over with the headers.
 */
export function whenOver(
  response: Response,
  request: HawserRequest,
  call: CallInfo,
  listener: OverListener,
): Response {
  const known = watched.get(response);
  if (known) {
    known.listen(listener);
    return response;
  }
  const isAccepted = call.accepts(response);
  const limit = isAccepted ? call.settings.maxBytes : MAX_ERROR_BYTES;
  const isAwaited = call.buffering || !isAccepted;
  const ready = isAwaited ? ifArrived(response, request, call, limit) : response;
  const source = !ready && bodyOf(response)?.getReader();
  if (!source) {
    listener();
    return ready ?? response;
  }

  const over = new Over();
  over.listen(listener);
  const timer = isAccepted ? undefined : setTimeout(() => over.announce(), MAX_ERROR_WAIT);
  const finish = (cut?: { error: unknown }): void => {
    clearTimeout(timer);
    // A refused status is the result, whatever becomes of its body.
    over.announce(isAccepted ? failureOf(request, cut) : undefined);
  };
  const passed = withReader(
    response,
    readAhead(source, limit, ({ failure }) => finish(failure)),
  );
  // Middleware further out may drop the response, and its body may never end.
  lifetimeOf(request, call).onEnd(() => finish());
  watched.set(passed, over);
  return passed;
}

function failureOf(
  request: HawserRequest,
  cut: { error: unknown } | undefined,
): { error: unknown } | undefined {
  if (request.signal?.aborted) return { error: request.signal.reason };
  return !cut || isHawserError(cut.error) ? cut : { error: new NetworkError(request, cut.error) };
}
