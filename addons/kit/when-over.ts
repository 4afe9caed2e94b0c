import { networkFailure } from '../../src/errors.js';
import { type CallInfo, type HawserRequest, isHawserError } from '../../src/index.js';
import { lifetimeOf } from '../../src/lifetime.js';
import { MAX_ERROR_BYTES, MAX_ERROR_WAIT } from '../../src/response/read.js';
import { signalOf } from '../../src/signals.js';
import { readAhead, takeReader, withReader } from '../common/readers.js';
import { ifArrived } from '../common/whole-body.js';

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

const watched = /* @__PURE__ */ new WeakMap<Response, Over>();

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
  const source = !ready && takeReader(response);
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
  const signal = signalOf(request);
  if (signal?.aborted) return { error: signal.reason };
  return !cut || isHawserError(cut.error) ? cut : { error: networkFailure(request, cut.error) };
}
