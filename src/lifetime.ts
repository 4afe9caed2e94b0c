import { MAX_DELAY } from './check.js';
import { FULL } from './host/build.js';
import { isWorkerd } from './host/frameworks/workerd.js';
import { LazySignal, realSignal } from './host/signals.js';
import type { HawserRequest } from './request/request.js';
import { bodyOf } from './response/response.js';
import { ignore, onAbort, type Signal, signalOf } from './signals.js';
import type { CallInfo } from './state.js';

/** @param unread The response that lives on, if the lifetime ends by handing one over unread. */
type Cleanup = (unread?: Response) => void;

/**
 * The span of a piece of work: its deadline, the signals that abort it, and the clean-ups that run at its
 * end. A call has one. Work that is shared, races or goes on in the background has its own.
 */
export class Lifetime {
  isOver = false;
  readonly #controller = FULL ? new LazySignal() : new AbortController();
  /** @internal The same as `signal`, but cheaper to listen to. */
  readonly lazySignal: Signal = this.#controller.signal;
  readonly #cleanups: Cleanup[] = [];

  /**
   * @param signals Any of them aborts it.
   * @param expired Gives the reason to abort with after `timeout` milliseconds.
   */
  constructor(
    signals: readonly (Signal | undefined)[] = [],
    timeout?: number | false,
    expired?: () => unknown,
  ) {
    for (const signal of signals) this.onEnd(this.follow(signal));
    // A timer cannot wait for longer, and would fire at once.
    if (timeout && timeout <= MAX_DELAY) {
      const timer = setTimeout(() => this.abort(expired?.()), timeout);
      this.onEnd(() => clearTimeout(timer));
    }
  }

  /** Aborts with the lifetime. */
  get signal(): AbortSignal {
    return (FULL ? realSignal(this.lazySignal) : this.lazySignal) as AbortSignal;
  }

  /** Aborts the signal. Whoever made the lifetime still has to end it. */
  abort(reason: unknown): void {
    this.#controller.abort(reason);
  }

  /** Aborts when `signal` does, also after the end. Returns a function that cuts the link. */
  follow(signal: Signal | undefined): () => void {
    return onAbort(signal, (reason) => this.abort(reason));
  }

  /** Runs `cleanup` at the end, or now if that has come. It must not throw. */
  onEnd(cleanup: Cleanup): void {
    if (this.isOver) cleanup();
    else this.#cleanups.push(cleanup);
  }

  /** Runs the clean-ups, and lets go of them. */
  end(unread?: Response): void {
    this.isOver = true;
    for (const cleanup of this.#cleanups.splice(0)) cleanup(unread);
  }
}

/**
 * Runs a clean-up after its target has been garbage-collected, on runtimes that tell. If the clean-up
 * can reach the target, neither is ever collected. workerd is left out: it reports a stream as collected
 * while that is being read, and it frees all of a request's resources at its end anyway.
 */
export const whenCollected: FinalizationRegistry<() => void> | undefined =
  FULL && isWorkerd()
    ? undefined
    : globalThis.FinalizationRegistry && new FinalizationRegistry((cleanup) => cleanup());

/** The key of a forked request's lifetime in its context, which survives middleware that replaces the signal. */
export const forkedUnder = Symbol.for('hawser.lifetime');

/** The lifetime that a request belongs to: its call's, unless middleware further out has forked it. */
export const lifetimeOf = (request: HawserRequest, call: CallInfo): Lifetime =>
  (request.context[forkedUnder] as Lifetime | undefined) ?? call.lifetime;

/**
 * Makes an inner lifetime abort with a request's signal for as long as the request lasts: to the end of the
 * request's own lifetime, or for a response that is left to the caller, until its body is collected.
 * Returns a function that cuts the link sooner.
 */
export function followRequest(inner: Lifetime, request: HawserRequest, call: CallInfo): () => void {
  const signal = signalOf(request);
  const unlink = inner.follow(signal);
  const outer = lifetimeOf(request, call);
  // A signal that middleware has set may be one that outlives all calls.
  if (!signal || signal === outer.lazySignal) return unlink;
  const cut = FULL ? alsoOnAbort(inner, unlink) : unlink;
  outer.onEnd((unread) => {
    const body = unread && !inner.lazySignal.aborted && bodyOf(unread);
    if (body) whenCollected?.register(body, cut, cut);
    else cut();
  });
  return cut;
}

/** On Node the reason of an abort has a stack, which may reach the body, and so keep it from being collected. */
function alsoOnAbort(inner: Lifetime, unlink: () => void): () => void {
  let stopWatching = ignore;
  const cut = (): void => {
    whenCollected?.unregister(cut);
    stopWatching();
    unlink();
  };
  stopWatching = onAbort(inner.lazySignal, cut);
  return cut;
}
