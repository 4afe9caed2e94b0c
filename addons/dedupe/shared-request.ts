import { isHostError } from '../../src/errors.js';
import { type CallInfo, HawserError, type HawserRequest, type Next } from '../../src/index.js';
import { followRequest, Lifetime, lifetimeOf } from '../../src/lifetime.js';
import { discard, headerOf, withBody } from '../../src/response/response.js';
import { onAbort, signalOf } from '../../src/signals.js';
import { parseList } from '../common/list.js';
import { NEUTRAL_HEADERS } from '../common/neutral-headers.js';
import { takeReader, untilEnd, withReader } from '../common/readers.js';
import type { ShareKey } from '../common/share-key.js';
import { sameRequestTest } from '../common/workerd.js';
import { endWith, fork } from '../kit/fork.js';
import { FanOut } from './fan-out.js';

/** A request as it has reached `dedupe()`. */
export interface Arrival {
  request: HawserRequest;
  call: CallInfo;
  origin: string;
  shareKey: ShareKey;
  /** What `InFlight` files it under, once that has been worked out. */
  group?: string;
  key?: string;
}

interface Caller {
  request: HawserRequest;
  call: CallInfo;
  /** Called with no response if the caller has to send a request of its own after all. */
  resolve(response?: Response): void;
  reject(error: unknown): void;
  /** Stops listening to its signal, which covers its body too. */
  unlink: () => void;
}

/** One request, and the callers who wait for it. */
export class SharedRequest {
  /** On workerd, only the calls of one incoming request can share a body. */
  readonly isInReach = sameRequestTest();
  /** The request belongs to no one caller: it lasts until its body ends, or all have left. */
  readonly #lifetime = new Lifetime();
  readonly #callers = new Set<Caller>();
  readonly #ignored: readonly string[];
  #onClosed: (() => void) | undefined;

  /** @param ignoredHeaders The headers in which its callers may differ. */
  constructor(ignoredHeaders: readonly string[]) {
    this.#ignored = ignoredHeaders;
  }

  /**
   * Waits for the shared response. A later caller gets `undefined` if that turns out to be for the first
   * caller alone.
   */
  join(request: HawserRequest, call: CallInfo): Promise<Response | undefined> {
    return new Promise((resolve, reject) => {
      const caller: Caller = { request, call, resolve, reject, unlink: () => {} };
      this.#callers.add(caller);
      caller.unlink = onAbort(signalOf(request), (reason) => {
        this.#callers.delete(caller);
        // A request that is too slow for one caller may be dead, and newcomers would keep it alive.
        const isTimeout = (reason as Partial<Error> | undefined)?.name === 'TimeoutError';
        if (isTimeout || !this.#callers.size) this.#close();
        if (!this.#callers.size) {
          this.#lifetime.abort(reason);
          this.#lifetime.end();
        }
        caller.reject(reason);
      });
    });
  }

  /** @param onClosed Called when no one else can join: the headers came, a caller timed out, or all left. */
  async send(
    { request, call, shareKey }: Arrival,
    next: Next,
    onClosed: () => void,
  ): Promise<void> {
    this.#onClosed = onClosed;
    const sentBefore = call.sent;
    try {
      const response = await next(fork(request, this.#lifetime));
      this.#close();
      const [only] = this.#callers;
      if (this.#callers.size === 1 && only!.request === request && !response.bodyUsed)
        return this.#handOver(response, only!);
      this.#dismissWhoVaries(request, response);
      const isInDoubt = shareKey.isUncertain || shareKey.hasUnknownTransport;
      const hasChanged = shareKey.isUncertain && wasChanged(request, call.request);
      if (hasChanged || (isInDoubt && !shareKey.isAnsweredBy(response)))
        this.#dismissAllBut(request);
      this.#share(response);
    } catch (error) {
      this.#close();
      this.#lifetime.end();
      // An exception from middleware may be about the first caller, or hold what is theirs.
      const isTheirs =
        wasChanged(request, call.request) || !shareKey.wasPassedOn || !call.owns(error);
      // The circuit or the queue that has held it back may be the first caller's alone.
      const wasHeldBack = call.owns(error) && call.sent === sentBefore;
      if ((shareKey.isUncertain && isTheirs) || wasHeldBack || isHostError(error))
        this.#dismissAllBut(request);
      for (const caller of this.#callers) {
        caller.unlink();
        caller.reject(call.owns(error) ? copyError(error, caller.request) : error);
      }
    }
  }

  #close(): void {
    this.#onClosed?.();
    this.#onClosed = undefined;
  }

  /** Nobody has joined, so the one caller gets the response as it is, and the request is theirs again. */
  #handOver(response: Response, caller: Caller): void {
    const { request, call } = caller;
    this.#callers.clear();
    caller.unlink();
    endWith(
      lifetimeOf(request, call),
      this.#lifetime,
      followRequest(this.#lifetime, request, call),
    );
    caller.resolve(response);
  }

  #dismissWhoVaries({ headers }: HawserRequest, response: Response): void {
    const varied = parseList(headerOf(response, 'vary'));
    const names = this.#ignored.filter((name) => varied.includes(name) || varied.includes('*'));
    this.#dismiss((other) => names.some((name) => other.headers[name] !== headers[name]));
  }

  #dismissAllBut(request: HawserRequest): void {
    this.#dismiss((other) => other !== request);
  }

  #dismiss(mustGo: (request: HawserRequest) => boolean): void {
    for (const caller of this.#callers) {
      if (!mustGo(caller.request)) continue;
      this.#callers.delete(caller);
      caller.unlink();
      caller.resolve();
    }
  }

  #share(response: Response): void {
    if (!this.#callers.size) {
      discard(response);
      return this.#lifetime.end();
    }
    const [first] = this.#callers;
    const source = takeReader(response);
    const body = source && new FanOut(untilEnd(source, () => this.#lifetime.end()));
    if (!body) this.#lifetime.end();
    for (const caller of this.#callers) {
      const branch = body?.branch(caller.request, caller.call.settings.maxBytes);
      if (!branch) caller.unlink();
      const own = branch ? withReader(response, untilEnd(branch, caller.unlink)) : copyOf(response);
      // Callers who look alike may be strangers, and a new session's cookie must go to only one.
      if (caller !== first) own.headers.delete('set-cookie');
      caller.resolve(own);
      // From here on an abort fails the body. Holding `resolve` would keep a dropped response alive.
      caller.reject = (reason) => branch?.fail(reason);
      caller.resolve = discard;
    }
  }
}

const wasChanged = (asked: HawserRequest, sent: HawserRequest): boolean =>
  asked.url !== sent.url ||
  Object.keys({ ...asked.headers, ...sent.headers }).some(
    (name) => asked.headers[name] !== sent.headers[name] && !NEUTRAL_HEADERS.includes(name),
  );

/** For a response that has no stream. On React Native it may have a body all the same. */
const copyOf = (response: Response): Response =>
  response.body === null ? withBody(response, null) : response.clone();

/** Each caller gets an error of its own, with its own request, to catch and to change. */
function copyError(error: HawserError, request: HawserRequest): HawserError {
  const hidden = Object.entries(Object.getOwnPropertyDescriptors(error))
    .filter(([key, descriptor]) => 'get' in descriptor && key !== 'stack')
    .map(([key]): [string, unknown] => [key, Reflect.get(error, key)]);
  const copy = new HawserError(request, '', Object.fromEntries(hidden));
  Object.setPrototypeOf(copy, Object.getPrototypeOf(error) as object);
  return Object.assign(copy, error, { message: error.message, attempts: request.attempt + 1 });
}
