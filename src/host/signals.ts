// On Node, an `AbortSignal` and its listeners cost a third of a small request. So Hawser's own code listens to
// a `LazySignal`, and a real one is built only for whoever asks: `fetch`, or code that reads `request.signal`.

import type { Signal } from '../signals.js';

type Listener = (reason: unknown) => void;

/** The key of the signal that stands behind an `AbortSignal`, or behind the `signal` of a request. */
const behind = /* @__PURE__ */ Symbol.for('hawser.signal');

interface Holder {
  [behind]?: Signal | undefined;
  signal?: AbortSignal | null | undefined;
}

const abortError = (): Error => Object.assign(new Error('Aborted'), { name: 'AbortError' });

/** React Native's signals have no `reason`. */
export const reasonOf = (signal: { reason?: unknown }): unknown =>
  'reason' in signal ? signal.reason : abortError();

/** A controller and its signal in one. */
export class LazySignal {
  aborted = false;
  reason: unknown = undefined;
  #listeners: Set<{ listener: Listener }> | undefined;
  #controller: AbortController | undefined;

  get signal(): this {
    return this;
  }

  get isWatched(): boolean {
    return !!this.#listeners?.size;
  }

  get real(): AbortSignal {
    if (!this.#controller) {
      this.#controller = new AbortController();
      Object.defineProperty(this.#controller.signal, behind, { value: this });
      if (this.aborted) this.#abortReal(this.#controller);
    }
    return this.#controller.signal;
  }

  abort(reason: unknown = abortError()): void {
    if (this.aborted) return;
    this.aborted = true;
    this.reason = reason;
    if (this.#controller) this.#abortReal(this.#controller);
    for (const { listener } of this.#listeners ?? []) listener(reason);
    this.#listeners = undefined;
  }

  /** Returns a function that stops listening. */
  listen(listener: Listener): () => void {
    const entry = { listener };
    (this.#listeners ??= new Set()).add(entry);
    return () => void this.#listeners?.delete(entry);
  }

  #abortReal(controller: AbortController): void {
    const signal: { reason?: unknown } = controller.signal;
    if (!('reason' in signal)) signal.reason = this.reason;
    controller.abort(this.reason);
  }
}

/** By its shape, as it may come from another copy of the package. */
const isLazy = (signal: Signal): signal is LazySignal => 'isWatched' in signal;

const unwrap = (signal: Signal | null | undefined): Signal | undefined =>
  (signal as Holder | null | undefined)?.[behind] ?? signal ?? undefined;

/** The `AbortSignal` for a signal, for code that is not Hawser's. */
export const realSignal = (signal: Signal | undefined): AbortSignal | undefined =>
  signal && isLazy(signal) ? signal.real : signal;

/** All who wait for a caller's signal share one event listener, since Node warns of a leak past ten. */
const relays = /* @__PURE__ */ new WeakMap<
  AbortSignal,
  { relay: LazySignal; remove: () => void }
>();

function relayOf(signal: AbortSignal): { relay: LazySignal; remove: () => void } {
  const relay = new LazySignal();
  const onEvent = (): void => {
    remove();
    relay.abort(reasonOf(signal));
  };
  const remove = (): void => {
    signal.removeEventListener('abort', onEvent);
    relays.delete(signal);
  };
  signal.addEventListener('abort', onEvent);
  relays.set(signal, { relay, remove });
  return { relay, remove };
}

/** The full build's `onAbort`. */
export function listen(given: Signal, listener: Listener): () => void {
  const signal = unwrap(given)!;
  if (signal.aborted) {
    listener(reasonOf(signal));
    return () => {};
  }
  if (isLazy(signal)) return signal.listen(listener);
  const { relay, remove } = relays.get(signal) ?? relayOf(signal);
  const stop = relay.listen(listener);
  return () => {
    stop();
    if (!relay.isWatched && relays.get(signal)?.relay === relay) remove();
  };
}

/** The full build's `signalOf`. */
export const heldSignal = (holder: Holder): Signal | undefined =>
  holder[behind] ?? unwrap(holder.signal);

/** Enumerable, so that a spread of the request copies a real signal. */
const SIGNAL_ACCESSOR: PropertyDescriptor & ThisType<Holder> = {
  get() {
    return realSignal(this[behind]);
  },
  set(signal: AbortSignal | undefined) {
    this[behind] = unwrap(signal);
  },
  enumerable: true,
  configurable: true,
};

/** The full build's `withSignal`. */
export function copyWithSignal<Given extends object>(
  given: Given,
  signal: Signal | undefined,
): Given {
  if (!(behind in given) && !(signal && isLazy(signal))) return { ...given, signal };
  const copy = {} as Given;
  for (const key in given) if (key !== 'signal') copy[key] = given[key];
  return holdSignal(copy, signal);
}

/** Gives an object a `signal` that is built when it is first read. */
export function holdSignal<Given extends object>(given: Given, signal: Signal | undefined): Given {
  Object.defineProperty(given, behind, { value: signal, writable: true });
  return Object.defineProperty(given, 'signal', SIGNAL_ACCESSOR);
}
