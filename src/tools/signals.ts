import { discard } from '../http/bodies.js';
import { isNetworkError, type NetworkError } from '../kernel/errors.js';
import type { HawserRequest } from '../kernel/request.js';
import { abortable, ignore, onAbort as addListener } from '../kernel/signals.js';

/** Those who wait for one signal, and the way to take their one event listener off it. */
interface Waiters {
  listeners: Set<{ listener: (reason: unknown) => void }>;
  release(): void;
}

const waitersOf = new WeakMap<AbortSignal, Waiters>();

function startListening(signal: AbortSignal): Waiters {
  const listeners: Waiters['listeners'] = new Set();
  const removeListener = addListener(signal, (reason) => {
    waiters.release();
    for (const { listener } of listeners) listener(reason);
    listeners.clear();
  });
  const waiters = {
    listeners,
    release() {
      removeListener();
      waitersOf.delete(signal);
    },
  };
  waitersOf.set(signal, waiters);
  return waiters;
}

/**
 * Calls `listener` when the signal aborts, or now if it has. Returns a function that stops listening.
 * All who wait for one signal share an event listener, since Node warns of a leak past ten.
 */
export function onAbort(
  signal: AbortSignal | undefined,
  listener: (reason: unknown) => void,
): () => void {
  if (!signal || signal.aborted) return addListener(signal, listener);
  const waiters = waitersOf.get(signal) ?? startListening(signal);
  const entry = { listener };
  waiters.listeners.add(entry);
  return () => {
    if (waiters.listeners.delete(entry) && !waiters.listeners.size) waiters.release();
  };
}

/** Aborts with a reason that can be read back even where signals keep none. */
export function abort(controller: AbortController, reason: unknown): void {
  const signal: { reason?: unknown } = controller.signal;
  if (!('reason' in signal)) signal.reason = reason;
  controller.abort(reason);
}

/** Like `abortable`, and discards a response that comes after the abort from work that ignored it. */
export function abortableResponse(
  work: Response | PromiseLike<Response>,
  signal?: AbortSignal,
): Promise<Response> {
  const response = Promise.resolve(work);
  if (!signal) return response;
  return abortable(response, signal).catch((error: unknown) => {
    response.then(discard, ignore);
    throw error;
  });
}

/**
 * Whether a body failed because its request was aborted. Code further out knows nothing of a signal
 * that middleware put on the request, and so has taken its reason for a lost connection.
 * @param request The request as it was last passed on.
 */
export const isCutByAbort = (error: unknown, { signal }: HawserRequest): error is NetworkError =>
  isNetworkError(error) && !!signal?.aborted && error.cause === signal.reason;
