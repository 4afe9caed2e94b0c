import type { Bytes } from '../http/bodies.js';
import type { Addon } from './addon.js';
import type { Codec, Content } from './content.js';
import type { Middleware } from './dispatch.js';
import { brand, type Branded, type HawserError, TimeoutError } from './errors.js';
import type { Lifetime } from './lifetime.js';
import { addHeaders, type HawserRequest } from './request.js';
import type { Settings } from './settings.js';
import { joinUrl } from './target.js';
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
  /** Whether the transport has met a redirect. A response that middleware has rebuilt no longer tells. */
  readonly redirected: boolean;
  /** Ends when the call has its outcome. A request may have another: see `lifetimeOf`. */
  readonly lifetime: Lifetime;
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
  /** Bytes as this call's readers would get them: to be decoded and parsed by the client's rules. */
  contentOf(request: HawserRequest, response: Response, bytes: Bytes): Content;
  /**
   * Like `withBody(response, bytes)`, but builds no second `Response` if only a reader such as `.json()`
   * would see it. `middleware` must return the result at once. `hawser/core` lacks it.
   */
  handOver(middleware: Middleware, response: Response, bytes: Bytes): Response;
}

/**
 * What a call knows of itself. Middleware may keep it for as long as a body is read, so it never
 * holds an unread response: one that the caller drops must be collectable.
 */
// eslint-disable-next-line @typescript-eslint/no-unsafe-declaration-merging
export class CallState implements CallInfo {
  request: HawserRequest;
  readonly startedAt = globalThis.performance?.now();
  readonly contentOf: CallInfo['contentOf'];
  buffering = false;
  sent = 0;
  redirected = false;
  /** Set by `start`. */
  lifetime!: Lifetime;

  constructor(public settings: Settings) {
    const { parts, target, method, headers, options, context } = settings;
    this.contentOf = parts.content;
    this.request = {
      url: joinUrl(target),
      method,
      headers: addHeaders({}, headers),
      body: undefined,
      signal: undefined,
      options,
      context,
      attempt: 0,
    };
    this.request.body = parts.body(this);
  }

  /** Worked out on demand, since Next.js fails a prerender that reads the date. */
  get deadline(): number {
    return Date.now() - performance.now() + this.startedAt + (this.settings.timeout || Infinity);
  }

  /** Starts the deadline, and links the caller's signals. */
  start(): void {
    const { parts, signals, timeout } = this.settings;
    this.lifetime = new parts.Lifetime(
      signals,
      timeout,
      () => new TimeoutError(this.request, 'timeout', timeout as number),
    );
  }

  accepts({ status }: Response): boolean {
    const { acceptStatus, options } = this.settings;
    // An opaque response has the status 0.
    return acceptStatus(status) || !status || (options.redirect === 'manual' && status < 400);
  }

  owns(error: unknown): error is HawserError {
    return [true, this].includes((error as Branded | undefined)?.[brand] as true);
  }
}

/** Only the careful state has this member. */
// eslint-disable-next-line @typescript-eslint/no-unsafe-declaration-merging
export interface CallState {
  handOver(...args: Parameters<CallInfo['handOver']>): Response;
}
