type Listener = (reason: unknown) => void;

/** For a promise whose failure nobody needs to hear of, and for a release with nothing to do. */
export const ignore = (): void => {};

/** A place in a ring of listeners. To join or leave a ring costs far less than a `Set` does. */
interface Link {
  listener?: Listener;
  previous: Link;
  next: Link;
}

/** Where a ring starts and ends. */
interface Ring extends Link {
  /** Kept only for a signal of our own. */
  isAborted: boolean;
}

// A signal that many calls share gets one event listener, not one a call: Node warns past ten, and
// scans the whole list on each add and remove. A signal of our own needs none, and holds its ring itself.
const rings = new WeakMap<AbortSignal, Ring>();
const ownRing = Symbol();
type Signal = AbortSignal & { [ownRing]?: Ring };

function newRing(): Ring {
  const ring = { isAborted: false } as Ring;
  return (ring.previous = ring.next = ring);
}

function unlink(link: Link): void {
  link.previous.next = link.next;
  link.next.previous = link.previous;
  link.previous = link.next = link;
}

// React Native's signals have no `reason`.
const reasonOf = (signal: { reason?: unknown }): unknown =>
  'reason' in signal ? signal.reason : Object.assign(new Error('Aborted'), { name: 'AbortError' });

function notify(this: Signal): void {
  const ring = this[ownRing] ?? rings.get(this);
  while (ring && ring.next !== ring) {
    const link = ring.next;
    unlink(link);
    link.listener!(reasonOf(this));
  }
}

/** Like `signal.aborted`, which is slow on Node 20, where each signal has a shape of its own. */
export const isAborted = (signal: Signal | undefined): boolean | undefined =>
  signal?.[ownRing]?.isAborted ?? signal?.aborted;

/** Throws the signal's reason if it is aborted. Unlike the method, it works on every runtime. */
export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (isAborted(signal)) throw reasonOf(signal!);
}

/** Calls `listener` when the signal aborts, or now if it has. Returns a function that stops listening. */
export function onAbort(signal: AbortSignal | undefined, listener: Listener): () => void {
  if (!signal) return ignore;
  if (isAborted(signal)) {
    listener(reasonOf(signal));
    return ignore;
  }
  const own = (signal as Signal)[ownRing];
  const ring = own ?? rings.get(signal) ?? rings.set(signal, newRing()).get(signal)!;
  if (!own && ring.next === ring) signal.addEventListener('abort', notify);
  const link = { listener, previous: ring.previous, next: ring };
  ring.previous = ring.previous.next = link;
  return () => {
    unlink(link);
    if (!own && ring.next === ring) signal.removeEventListener('abort', notify);
  };
}

/** Like `abortable`. `onLate` gets a value that comes after the abort, and must not throw. */
export function race<T>(
  work: T | PromiseLike<T>,
  signal: AbortSignal | undefined,
  onLate?: (value: T) => void,
): Promise<T> {
  const promise = Promise.resolve(work);
  if (!signal) return promise;
  return new Promise((resolve, reject) => {
    const release = onAbort(signal, reject);
    promise.then(
      (value) => {
        release();
        if (isAborted(signal)) onLate?.(value);
        resolve(value);
      },
      (error: Error) => {
        release();
        reject(error);
      },
    );
  });
}

/** Settles as `work` does, or rejects with the signal's reason as soon as it aborts. */
export const abortable = <T>(work: T | PromiseLike<T>, signal?: AbortSignal): Promise<T> =>
  race(work, signal);

/** Aborts with a reason that can be read back even where signals keep none. */
export function abort(controller: AbortController, reason: unknown): void {
  const signal: { reason?: unknown; [ownRing]?: Ring } = controller.signal;
  if (!('reason' in signal)) signal.reason = reason;
  if (signal[ownRing]) signal[ownRing].isAborted = true;
  controller.abort(reason);
  notify.call(controller.signal);
}

/** A controller that only `abort` will abort, so that `onAbort` needs no event listener on it. */
export function ownController(): AbortController {
  const controller = new AbortController();
  (controller.signal as Signal)[ownRing] = newRing();
  return controller;
}
