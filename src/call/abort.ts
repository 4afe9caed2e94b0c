type Listener = (reason: unknown) => void;

/** For a promise whose failure nobody needs to hear of, and for a release with nothing to do. */
export const ignore = (): void => {};

// A signal that many calls share gets one event listener, not one a call: Node warns past ten, and
// scans the whole list on each add and remove.
const listeners = new WeakMap<AbortSignal, Set<Listener>>();

// React Native's signals have no `reason`.
const reasonOf = (signal: { reason?: unknown }): unknown =>
  'reason' in signal ? signal.reason : Object.assign(new Error('Aborted'), { name: 'AbortError' });

function notify(this: AbortSignal): void {
  const own = listeners.get(this);
  listeners.delete(this);
  own?.forEach((listener) => listener(reasonOf(this)));
}

/** Throws the signal's reason if it is aborted. Unlike the method, it works on every runtime. */
export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw reasonOf(signal);
}

/** Calls `listener` when the signal aborts, or now if it has. Returns a function that stops listening. */
export function onAbort(signal: AbortSignal | undefined, listener: Listener): () => void {
  if (!signal) return ignore;
  if (signal.aborted) {
    listener(reasonOf(signal));
    return ignore;
  }
  let own = listeners.get(signal);
  if (!own) listeners.set(signal, (own = new Set()));
  if (!own.size) signal.addEventListener('abort', notify);
  own.add(listener);
  return () => {
    own.delete(listener);
    if (!own.size) signal.removeEventListener('abort', notify);
  };
}

/** Settles as `work` does, or rejects with the signal's reason as soon as it aborts. */
export function abortable<T>(work: T | PromiseLike<T>, signal?: AbortSignal): Promise<T> {
  const promise = Promise.resolve(work);
  if (!signal) return promise;
  return new Promise((resolve, reject) => {
    void promise.then(resolve, reject).then(onAbort(signal, reject));
  });
}

/** Aborts with a reason that can be read back even where signals keep none. */
export function abort(controller: AbortController, reason: unknown): void {
  const signal: { reason?: unknown } = controller.signal;
  if (!('reason' in signal)) signal.reason = reason;
  controller.abort(reason);
  notify.call(controller.signal);
}

/** A controller that only `abort` will abort, so that `onAbort` needs no event listener on it. */
export function ownController(): AbortController {
  const controller = new AbortController();
  listeners.set(controller.signal, new Set<Listener>().add(ignore));
  return controller;
}
