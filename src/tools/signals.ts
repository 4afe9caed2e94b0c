import { discard } from '../http/bodies.js';
import { isNetworkError, type NetworkError } from '../kernel/errors.js';
import type { HawserRequest } from '../kernel/request.js';
import { onAbort as addListener } from '../kernel/signals.js';

type Listener = (reason: unknown) => void;

/** The key under which a lifetime's signal holds its listeners, which the lifetime calls itself. */
export const listenersKey = Symbol();

export type OwnSignal = AbortSignal & { [listenersKey]?: Set<Listener> };

/** The listeners of any other signal, and the way to take their one event listener off it. */
const shared = new WeakMap<AbortSignal, { listeners: Set<Listener>; release: () => void }>();

export function notify(listeners: Set<Listener>, reason: unknown): void {
  for (const listener of listeners) listener(reason);
  listeners.clear();
}

function share(signal: AbortSignal): Set<Listener> {
  const listeners = new Set<Listener>();
  const removeListener = addListener(signal, (reason) => {
    release();
    notify(listeners, reason);
  });
  function release(): void {
    removeListener();
    shared.delete(signal);
  }
  shared.set(signal, { listeners, release });
  return listeners;
}

/**
 * Calls `listener` when the signal aborts, or now if it has. Returns a function that stops listening.
 * All who wait for one signal share an event listener, since Node warns of a leak past ten.
 */
export function onAbort(signal: AbortSignal | undefined, listener: Listener): () => void {
  if (!signal || signal.aborted) return addListener(signal, listener);
  const own = (signal as OwnSignal)[listenersKey];
  const listeners = own ?? shared.get(signal)?.listeners ?? share(signal);
  // A function of its own, as one listener may be added twice.
  const entry: Listener = (reason) => listener(reason);
  listeners.add(entry);
  return () => {
    if (listeners.delete(entry) && !own && !listeners.size) shared.get(signal)?.release();
  };
}

/** @param onLate Gets a value that comes after the abort. */
function race<T>(
  work: T | PromiseLike<T>,
  signal?: AbortSignal,
  onLate?: (value: T) => void,
): Promise<T> {
  const promise = Promise.resolve(work);
  if (!signal) return promise;
  return new Promise((resolve, reject) => {
    const release = onAbort(signal, reject);
    promise.then(
      (value) => {
        release();
        if (onLate && signal.aborted) onLate(value);
        resolve(value);
      },
      (error: unknown) => {
        release();
        reject(error);
      },
    );
  });
}

/** Settles as `work` does, or rejects with the signal's reason as soon as it aborts. */
export const abortable = <T>(work: T | PromiseLike<T>, signal?: AbortSignal): Promise<T> =>
  race(work, signal);

/** Like `abortable`, and discards a response that comes after the abort from work that ignored it. */
export const abortableResponse = (
  work: Response | PromiseLike<Response>,
  signal?: AbortSignal,
): Promise<Response> => race(work, signal, discard);

/** Aborts with a reason that can be read back even where signals keep none. */
export function abort(controller: AbortController, reason: unknown): void {
  const signal: { reason?: unknown } = controller.signal;
  if (!('reason' in signal)) signal.reason = reason;
  controller.abort(reason);
}

/**
 * Whether a body failed because its request was aborted. Code further out knows nothing of a signal
 * that middleware put on the request, and so has taken its reason for a lost connection.
 * @param request The request as it was last passed on.
 */
export const isCutByAbort = (error: unknown, { signal }: HawserRequest): error is NetworkError =>
  isNetworkError(error) && !!signal?.aborted && error.cause === signal.reason;
