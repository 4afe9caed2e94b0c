import {
  abort,
  abortable,
  follow,
  followWhileReadable,
  ignore,
  ownController,
  throwIfAborted,
} from './abort.js';
import type { Addon } from './addon.js';
import { type Codec, encodeBody } from './body.js';
import { check } from './check.js';
import type { Config } from './config.js';
import { Content } from './content.js';
import { type HawserError, isHawserError, TimeoutError } from './errors.js';
import { checkHeader, mergeHeaders } from './headers.js';
import { completeRequest, copyRequest, type HawserRequest } from './request.js';
import { bodyOf, type BodySource, cancelUnread, discard, readBytes } from './response.js';
import { attribute } from './stack.js';
import { isRedirect, toHTTPError } from './status.js';
import { transmit, type Transport } from './transport.js';
import { joinUrl } from './url.js';

/** What middleware can know of its call. It is one object for the whole call, so it can key a `WeakMap`. */
export interface CallInfo {
  /** The request as it was last passed on. */
  readonly request: HawserRequest;
  /** When the verb was called, on the clock of `performance.now()`. */
  readonly startedAt: number;
  /** When `.timeout()` runs out, on the clock of `Date.now()`; `Infinity` if none is set. */
  readonly deadline: number;
  /** Whether a buffering reader such as `.json()` is waiting for the whole body. */
  readonly buffering: boolean;
  /** The client's settings. */
  readonly settings: {
    readonly addons: readonly Addon[];
    readonly codec: Codec;
    readonly maxBytes: number;
    readonly transport?: Transport | undefined;
    /** The caller's own signals. */
    readonly signals: readonly AbortSignal[];
    /** `template` is the URL before its query with `{name}` placeholders unfilled, if it had any. */
    readonly target: { readonly path: string; readonly template?: string | undefined };
  };
  /** Whether the response counts as a success. */
  accepts(response: Response): boolean;
  /**
   * Whether an error is this call's own failure. A caller's abort is not; nor is an exception from
   * user code, even the error of another call that the code made.
   */
  owns(error: unknown): error is HawserError;
}

const owners = new WeakMap<object, Flight>();

/** One request on its way: through the stages and back, under the deadline and the signals. */
export class Flight implements CallInfo {
  request: HawserRequest;
  readonly startedAt = globalThis.performance?.now();
  deadline = Infinity;
  buffering = false;
  readonly settings: Config;
  readonly #caller: Error;
  readonly #controller: AbortController | undefined;
  /** Each response that came back, in case middleware drops it, and its body then: a clone locks that. */
  readonly #seen = new Map<Response, BodySource | undefined>();
  #isRewrapped = false;
  #response: Response | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #unlink = ignore;
  #started = false;
  #reported = false;

  constructor(config: Config, caller: Error) {
    const { body, bodyIsJson, codec } = config;
    // An `authorization` that is a function is resolved in `send`, before anyone sees the request.
    const headers = { ...config.headers } as Record<string, string>;
    if (config.timeout || config.signals.length) this.#controller = ownController();
    this.#caller = caller;
    this.settings = config;
    this.request = {
      url: joinUrl(config.target),
      method: config.method,
      headers,
      body:
        typeof body === 'function'
          ? async (own) => encodeBody(await (body as () => unknown)(), bodyIsJson, codec, own)
          : encodeBody(body, bodyIsJson, codec, headers),
      signal: this.#controller?.signal,
      options: config.options,
      context: config.context as HawserRequest['context'],
      attempt: 0,
    };
    completeRequest(this.request, config.transport);
  }

  accepts({ status, type }: Response): boolean {
    return (
      this.settings.acceptStatus(status) ||
      /^opaque/.test(type) ||
      (this.settings.options.redirect === 'manual' && isRedirect(status))
    );
  }

  owns(error: unknown): error is HawserError {
    return (
      isHawserError(error) &&
      (owners.get(error) ?? this) === this &&
      !this.settings.signals.some((signal) => signal.reason === error)
    );
  }

  /** Sets `Accept`, unless the user did or the request has left. */
  prefer(type: string): void {
    if (!this.#started) this.request.headers.accept ??= type;
  }

  /** Gives an accepted response, or rejects. */
  async send(): Promise<Response> {
    // The catchers and the reader that are chained at once must be in place first.
    await Promise.resolve();
    this.#started = true;
    const { request, settings } = this;
    const { signal, headers } = request;
    this.#watch();
    throwIfAborted(signal);
    const auth = settings.headers.authorization;
    if (typeof auth === 'function') {
      delete headers.authorization;
      const value = await abortable(auth(), signal);
      if (value != null) headers.authorization = checkHeader('authorization', value);
    }
    let pending = this.#dispatch(0, request);
    if (signal && settings.chain.length) {
      // Middleware that ignores the signal may answer after the call has ended.
      pending.then((late) => signal.aborted && discard(late)).catch(ignore);
      pending = abortable(pending, signal);
    }
    const response = (this.#response = await pending);
    if (this.accepts(response)) return response;
    const error = await toHTTPError(this.request, response, settings.codec);
    settings.signals.forEach(throwIfAborted);
    throw error;
  }

  async #dispatch(index: number, passed: HawserRequest): Promise<Response> {
    const { chain, transport } = this.settings;
    const middleware = chain[index];
    const isRequest = passed?.url && !(Symbol.iterator in passed.headers);
    check(isRequest, 'The argument of next()', 'a request, with its headers in a plain object');
    throwIfAborted(passed.signal);
    const request = (this.request = copyRequest(passed));
    if (!middleware && index) {
      // Middleware may have written `Authorization` beside `authorization`, which `fetch` would join.
      request.headers = mergeHeaders({}, request.headers);
      completeRequest(request, transport);
    }
    const response = await (middleware
      ? middleware(request, (next) => this.#dispatch(index + 1, next), this)
      : transmit(request, transport));
    check(response?.status >= 0, 'The result of middleware or a transport', 'a Response');
    if (this.#reported) {
      // The loser of a race. Work that is meant to outlive the call goes under a signal of its own.
      if (request.signal === this.#controller?.signal)
        setTimeout(cancelUnread, 0, bodyOf(response));
    } else if (!this.#seen.has(response)) {
      this.#seen.set(response, bodyOf(response));
      if (middleware) this.#isRewrapped = true;
    }
    return response;
  }

  /** Reads the whole body, still under the deadline. */
  async read(response: Response): Promise<Content> {
    // A reader that comes after the headers finds the call closed, and opens it again.
    if (this.#reported) this.#watch();
    const { request, settings } = this;
    const own = { ...request, signal: this.#controller?.signal };
    const bytes = await readBytes(response, own, settings.maxBytes);
    return new Content(request, response, bytes, settings.codec);
  }

  /** Holds async work, such as a validation, to the deadline and the signals. */
  guard<T>(work: T | PromiseLike<T>): T | Promise<T> {
    const isAsync = typeof (work as Partial<PromiseLike<T>> | undefined)?.then === 'function';
    return isAsync ? abortable(work, this.#controller?.signal) : (work as T);
  }

  /**
   * Ends the call well.
   * @param unread A response that is left for the caller to read.
   * @param stream Its stream, if the caller's signals are to go on being able to cancel it.
   */
  succeed(unread?: Response, stream?: object | null): void {
    for (const response of this.#seen.keys()) {
      // Middleware may have wrapped another response in a stream that has yet to start reading it.
      const mayFeedIt = this.#isRewrapped && response.status === unread?.status;
      if (response === unread || mayFeedIt) this.#seen.delete(response);
    }
    this.#close();
    const { signals } = this.settings;
    if (stream && signals.length && this.#controller) {
      this.#unlink = followWhileReadable(signals, this.#controller, stream);
    }
    this.#report(false);
  }

  /** Ends the call badly, and rejects with the error as the addons leave it. */
  async fail(error: unknown): Promise<never> {
    discard(this.#response);
    this.#close();
    if (this.owns(error)) attribute(error, this.#caller);
    try {
      for (const addon of this.settings.addons) {
        if (addon.mapError && this.owns(error)) {
          // The deadline is over, perhaps as this very error; the caller can still abort.
          error = await this.settings.signals.reduce(abortable, addon.mapError(error, this));
        }
      }
    } catch (thrown) {
      error = thrown;
    }
    if (this.owns(error)) owners.set(error, this);
    this.#report(true, error);
    throw error;
  }

  #watch(): void {
    const controller = this.#controller;
    const { timeout, signals } = this.settings;
    if (!controller) return;
    this.#unlink();
    this.#unlink = follow(signals, { deref: () => controller });
    if (timeout) {
      this.deadline = Date.now() + timeout;
      const expire = (): void =>
        abort(controller, new TimeoutError(this.request, 'timeout', timeout));
      this.#timer = setTimeout(expire, timeout);
    }
  }

  #close(): void {
    clearTimeout(this.#timer);
    this.#unlink();
    this.#seen.forEach(cancelUnread);
    this.#seen.clear();
  }

  #report(failed: boolean, error?: unknown): void {
    if (this.#reported) return;
    this.#reported = true;
    for (const addon of this.settings.addons) {
      addon.onOutcome?.({ request: this.request, response: this.#response, failed, error }, this);
    }
  }
}
