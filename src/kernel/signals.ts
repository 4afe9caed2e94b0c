/** For a promise whose failure nobody needs to hear of, and for a release with nothing to do. */
export const ignore = (): void => {};

// React Native's signals have no `reason`.
const reasonOf = (signal: { reason?: unknown }): unknown =>
  'reason' in signal ? signal.reason : Object.assign(new Error('Aborted'), { name: 'AbortError' });

/** Throws the signal's reason if it is aborted. Unlike the method, it works on every runtime. */
export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw reasonOf(signal);
}

/** Calls `listener` when the signal aborts, or now if it has. Returns a function that stops listening. */
export function onAbort(
  signal: AbortSignal | undefined,
  listener: (reason: unknown) => void,
): () => void {
  const run = (): void => listener(reasonOf(signal!));
  if (signal?.aborted) run();
  else signal?.addEventListener('abort', run);
  return () => signal?.removeEventListener('abort', run);
}

/** Settles as `work` does, or rejects with the signal's reason as soon as it aborts. */
export const abortable = <T>(work: T | PromiseLike<T>, signal?: AbortSignal): Promise<T> =>
  new Promise((resolve, reject) => {
    const release = onAbort(signal, reject);
    void Promise.resolve(work).then(resolve, reject).then(release);
  });
