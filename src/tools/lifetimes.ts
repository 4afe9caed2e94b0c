import { isWorkerd } from '../hosts/workers.js';
import { Lifetime as KernelLifetime } from '../kernel/lifetime.js';
import type { HawserRequest } from '../kernel/request.js';
import { ignore } from '../kernel/signals.js';
import type { CallInfo } from '../kernel/state.js';
import { bodyOf, type BodySource } from './responses.js';
import { abortable, listenersKey, notify, onAbort, type OwnSignal } from './signals.js';

/**
 * The span of a piece of work: its deadline, the signals that abort it, and the clean-ups that run at its
 * end. A call has one. Work that is shared, races or goes on in the background has its own.
 */
export class Lifetime extends KernelLifetime {
  constructor(
    signals: readonly (AbortSignal | undefined)[],
    timeout?: number | false,
    expired?: () => unknown,
  ) {
    super(signals, timeout, expired);
    // Node's event listeners are slow. Doing without them takes a sixth off the client's own time for a call.
    if (this.signal) (this.signal as OwnSignal)[listenersKey] = new Set();
  }

  /** Aborts the signal. Whoever made the lifetime still has to end it. */
  override abort(reason: unknown): void {
    super.abort(reason);
    const signal: OwnSignal | undefined = this.signal;
    if (signal?.[listenersKey]) notify(signal[listenersKey], signal.reason);
  }

  /** @internal */
  override race<T>(work: T | PromiseLike<T>): Promise<T> {
    // A reader's result is mostly there at once, and then nothing can interrupt it.
    const isPending = typeof (work as Partial<PromiseLike<T>> | undefined)?.then === 'function';
    return abortable(work, isPending ? this.signal : undefined);
  }

  /** Aborts when `signal` does, also after the end. Returns a function that cuts the link. */
  override follow(signal: AbortSignal | undefined): () => void {
    return onAbort(signal, (reason) => this.abort(reason));
  }
}

/**
 * Runs a clean-up after its target has been garbage-collected, on runtimes that tell. If the clean-up
 * can reach the target, neither is ever collected. workerd is left out: it reports a stream as collected
 * while that is being read, and it frees all of a request's resources at its end anyway.
 */
export const whenCollected: FinalizationRegistry<() => void> | undefined =
  globalThis.FinalizationRegistry && !isWorkerd()
    ? new FinalizationRegistry((cleanup) => cleanup())
    : undefined;

// The key of a request's lifetime in its context, which survives middleware that replaces the signal.
const owner = Symbol.for('hawser.lifetime');

/** The same request under another lifetime. Its call can then neither abort it nor clean up after it. */
export const fork = (request: HawserRequest, lifetime: Lifetime): HawserRequest => ({
  ...request,
  signal: lifetime.signal,
  context: { ...request.context, [owner]: lifetime },
});

/** The lifetime that a request belongs to: its call's, unless middleware further out has forked it. */
export const lifetimeOf = (request: HawserRequest, call: CallInfo): Lifetime =>
  (request.context?.[owner] as Lifetime | undefined) ?? call.lifetime;

/**
 * Makes an inner lifetime abort with a request's signal for as long as the request lasts: to the end of the
 * request's own lifetime, or for a response that is left to the caller, until its body is collected.
 * Returns a function that cuts the link sooner.
 */
export function followRequest(inner: Lifetime, request: HawserRequest, call: CallInfo): () => void {
  const unlink = inner.follow(request.signal);
  const outer = lifetimeOf(request, call);
  // A signal that middleware has set may be one that outlives all calls.
  return request.signal === outer.signal ? unlink : unlinkAtEnd(outer, inner, unlink);
}

function unlinkAtEnd(outer: Lifetime, inner: Lifetime, unlink: () => void): () => void {
  let stopWatching = ignore;
  const cut = (): void => {
    whenCollected?.unregister(cut);
    stopWatching();
    unlink();
  };
  // The reason of an abort has a stack, which may reach the body, and so keep it from being collected.
  stopWatching = onAbort(inner.signal, cut);
  outer.onEnd((unread) => {
    const body = unread && !inner.signal?.aborted && bodyOf(unread);
    if (body) whenCollected?.register(body, cut, cut);
    else cut();
  });
  return cut;
}

/**
 * Ends a forked lifetime with its owner's, once its response has become the owner's.
 * @param unlink What `followRequest` gave. The link stays if the caller is left to read the response.
 */
export function endWith(owner: Lifetime, forked: Lifetime, unlink: () => void): void {
  owner.onEnd((unread) => {
    if (!unread) unlink();
    forked.end(unread);
  });
}

/**
 * Cancels a response that was not passed on when a lifetime ends, unless someone has begun to read it.
 * @param body Its body as it was on arrival. A clone locks that, and gives the response another.
 * @param made The response that was passed on in its place. If the caller is left to read that, it may be
 * reading from this one.
 */
export function discardAtEnd(
  lifetime: Lifetime,
  response: Response,
  body: BodySource | undefined,
  made?: Response,
): void {
  if (!body || body.locked) return;
  const isWrapped = made && mayWrap(made, response);
  lifetime.onEnd((unread) => {
    // The lock stays, so that a reader who comes after all fails, and does not find an empty body.
    if (!body.locked && !(unread && isWrapped)) body.getReader().cancel().catch(ignore);
  });
}

/** A stream that wraps another need not touch it until it is read itself. */
function mayWrap(made: Response, received: Response): boolean {
  if (made.status === received.status || made.body === received.body) return true;
  try {
    // A response that was made from text or bytes has a byte stream, which hand-written ones rarely are.
    made.body?.getReader({ mode: 'byob' }).releaseLock();
    return false;
  } catch {
    return true;
  }
}
