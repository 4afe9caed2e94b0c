import type { Addon } from './addon.js';
import { brand, type Branded, type HawserError, isCutByAbort, TimeoutError } from './errors.js';
import { FULL } from './host/build.js';
import { SendTracker } from './host/was-sent.js';
import { dateNow } from './host/frameworks/next.js';
import { watchPassedUpload } from './host/uploads/hold.js';
import { Lifetime } from './lifetime.js';
import { bodyFor } from './request/body.js';
import type { HawserRequest } from './request/request.js';
import { urlOf } from './request/target.js';
import type { Bytes } from './response/bytes.js';
import { type Codec, Content } from './response/content.js';
import { isRedirect } from './response/status.js';
import { checkRequest } from './send.js';
import type { Settings } from './settings.js';
import type { Signal } from './signals.js';
import type { Transport } from './transport.js';

/** What middleware can know of its call. It is one object for the whole call, so it can key a `WeakMap`. */
export interface CallInfo {
  /** The request as it was last passed on. */
  readonly request: HawserRequest;
  /** When the verb was called, on the clock of `performance.now()`. */
  readonly startedAt: number;
  /** When `.timeout()` runs out, on the clock of `Date.now()`; `Infinity` if none is set. */
  readonly deadline: number;
  /**
   * Whether a reader such as `.json()` is waiting for the whole body. If not, the caller takes a stream or
   * the `Response`.
   */
  readonly buffering: boolean;
  /** How many requests have reached the transport. */
  readonly sent: number;
  /** How often the request has been sent, or passed on to be sent: 1, and one more for each retry by any addon. */
  readonly attempts: number;
  /** Whether a request has met a redirect. A response that middleware has rebuilt no longer tells. */
  readonly redirected: boolean;
  /** Ends when the call has its outcome. A request that has been forked has another. */
  readonly lifetime: Lifetime;
  /** The client's settings. */
  readonly settings: {
    readonly addons: readonly Addon[];
    /** The method of the verb, whatever a redirect has made of it. */
    readonly method: string;
    readonly timeout?: number | false;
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
  /** Bytes as this call's readers would get them: to be decoded and parsed by the client's rules. */
  contentOf(request: HawserRequest, response: Response, bytes: Bytes): Content;
}

/**
 * What a call knows of itself. Middleware may keep it for as long as a body is read, so it never
 * holds an unread response: one that the caller drops must be collectable.
 */
export class CallState implements CallInfo {
  request: HawserRequest;
  /** The request that a timeout or a log is about. Unlike `request`, it is never one that was sent on the side. */
  mainRequest: HawserRequest;
  readonly startedAt = FULL ? globalThis.performance?.now() : performance.now();
  buffering = false;
  sent = 0;
  attempts = 1;
  redirected = false;
  /** Whether the transport has followed a redirect itself, so that its kind is not known. */
  hidRedirect?: boolean;
  readonly tracker?: SendTracker;
  /** Set by `start`. */
  lifetime!: Lifetime;
  /** The lifetime's signal, unless nothing can abort the call. */
  signal: Signal | undefined;
  #deadline: number | undefined;

  constructor(public settings: Settings) {
    const { method, options, context, target } = settings;
    // `dispatch` replaces an `AuthProvider` by its result.
    const headers = Object.fromEntries(settings.headers) as Record<string, string>;
    const body = bodyFor(settings, headers);
    const url = urlOf(settings);
    const request = { url, method, headers, body, options, context, attempt: 0 } as HawserRequest;
    if (target.template) request.placeholders = target;
    this.request = this.mainRequest = request;
    checkRequest(request, settings.transport);
    for (const addon of settings.addons) addon.onStart?.(request);
    if (FULL) watchPassedUpload(body);
    if (FULL) this.tracker = new SendTracker();
  }

  /** Worked out on demand and once. Next.js fails a prerender that reads the date. */
  get deadline(): number {
    const { timeout } = this.settings;
    if (!FULL) return Date.now() - performance.now() + this.startedAt + (timeout || Infinity);
    const spent = globalThis.performance?.now() - this.startedAt || 0;
    return (this.#deadline ??= timeout ? dateNow() + timeout - Math.floor(spent) : Infinity);
  }

  /** Starts the deadline, and links the caller's signals. */
  start(): void {
    const { signals, timeout } = this.settings;
    const expired = (): unknown => new TimeoutError(this.mainRequest, 'timeout', timeout as number);
    this.lifetime = new Lifetime(signals, timeout, expired);
    if (signals.length || timeout) this.signal = this.lifetime.lazySignal;
  }

  accepts({ status }: Response): boolean {
    const { acceptStatus, options } = this.settings;
    return (
      acceptStatus(status) ||
      // An opaque response has the status 0.
      !status ||
      (options.redirect === 'manual' && (FULL ? isRedirect(status) : status < 400))
    );
  }

  owns(error: unknown): error is HawserError {
    return (
      [true, this].includes((error as Branded | undefined)?.[brand] as true) &&
      // An abort is not the call's own failure, even if its reason is a Hawser error or it has cut the body.
      !this.settings.signals.some((signal) => signal.reason === error) &&
      !isCutByAbort(error, this.request)
    );
  }

  contentOf(request: HawserRequest, response: Response, bytes: Bytes): Content {
    return new Content(request, response, bytes, this.settings.codec);
  }
}
