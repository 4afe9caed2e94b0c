import { FULL } from './host/build.js';
import { copyWithSignal, heldSignal, type LazySignal, listen, reasonOf } from './host/signals.js';

/** What Hawser's own code listens to. Users' code only ever gets an `AbortSignal`. */
export type Signal = AbortSignal | LazySignal;

/** For a promise whose failure nobody needs to hear of, and for a release with nothing to do. */
export const ignore = (): void => {};

/** Throws the signal's reason if it has aborted. Unlike the method, it works on React Native too. */
export function throwIfAborted(signal: Signal | undefined): void {
  if (signal?.aborted) throw FULL ? reasonOf(signal) : signal.reason;
}

/** Calls `listener` when the signal aborts, or now if it has. Returns a function that stops listening. */
export function onAbort(
  signal: Signal | undefined,
  listener: (reason: unknown) => void,
): () => void {
  if (FULL) return signal ? listen(signal, listener) : ignore;
  const target = signal as AbortSignal | undefined;
  const run = (): void => listener(target!.reason);
  if (target?.aborted) run();
  else target?.addEventListener('abort', run);
  return () => target?.removeEventListener('abort', run);
}

/**
 * Settles as `work` does, or rejects with the signal's reason as soon as it aborts.
 * @param onLate Gets a value that comes after the abort, as `discard` does with a response.
 */
export function abortable<T>(
  work: T | PromiseLike<T>,
  signal: Signal | undefined,
  onLate?: (value: T) => void,
): Promise<T> {
  if (!signal) return Promise.resolve(work);
  return new Promise((resolve, reject) => {
    const release = onAbort(signal, reject);
    const settle = (value: T): void => (signal.aborted ? onLate?.(value) : resolve(value));
    void Promise.resolve(work).then(settle, reject).then(release);
  });
}

/** The signal of a request, or of a transport's `init`. Unlike `.signal`, this builds no `AbortSignal`. */
export const signalOf = (holder: {
  signal?: AbortSignal | null | undefined;
}): Signal | undefined => (FULL ? heldSignal(holder) : (holder.signal as AbortSignal | undefined));

/** Like `{ ...holder, signal }`, but builds no `AbortSignal` until someone reads it. */
export const withSignal = <Holder extends object>(
  holder: Holder,
  signal: Signal | undefined,
): Holder => (FULL ? copyWithSignal(holder, signal) : { ...holder, signal });

export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as Partial<PromiseLike<unknown>> | undefined)?.then === 'function';
