import type { Addon } from './addon.js';
import type { Codec, Content } from './content.js';
import type { Middleware } from './dispatch.js';
import { brand, type Branded, type HawserError, TimeoutError } from './errors.js';
import type { Lifetime } from './lifetime.js';
import { type HawserRequest, ownCopy } from './request.js';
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
  /** Whether a buffering reader such as `.json()` is waiting for the whole body. */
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
  contentOf(request: HawserRequest, response: Response, bytes: Uint8Array<ArrayBuffer>): Content;
  /**
   * Like `withBody(response, bytes)`, but builds no second `Response` if only the call's buffering reader
   * would see it. `middleware` must return the result at once. `hawser/core` lacks it.
   */
  handOver(middleware: Middleware, response: Response, bytes: Uint8Array<ArrayBuffer>): Response;
}

/**
 * The kernel's own view of a `CallInfo`. Middleware may keep it for as long as a body is read, so it
 * never holds an unread response: one that the caller drops must be collectable.
 */
export type CallState = {
  -readonly [Name in Exclude<keyof CallInfo, 'settings'>]: CallInfo[Name];
} & {
  settings: Settings;
  /** Starts the deadline, and links the caller's signals. Until then there is no `lifetime`. */
  start(): void;
};

/** Builds a call's request from its client's settings. */
export function stateOf(settings: Settings): CallState {
  const { parts, method, headers, options, context, timeout } = settings;
  const url = joinUrl(settings.target);
  const request = ownCopy({ url, method, headers, options, context, attempt: 0 } as HawserRequest);

  const call = {
    request,
    settings,
    startedAt: globalThis.performance?.now(),
    buffering: false,
    sent: 0,
    redirected: false,
    start() {
      const expired = (): TimeoutError =>
        new TimeoutError(call.request, 'timeout', timeout as number);
      call.deadline = Date.now() + (timeout || Infinity);
      call.lifetime = new parts.Lifetime(call.settings.signals, timeout, expired);
    },
    // An opaque response has the status 0.
    accepts: ({ status }) =>
      settings.acceptStatus(status) || !status || (options?.redirect === 'manual' && status < 400),
    owns: (error): error is HawserError =>
      [true, call].includes((error as Branded | undefined)?.[brand] as true) &&
      !settings.signals.some((signal) => signal.reason === error),
    contentOf: parts.contentOf,
  } as CallState;
  request.body = parts.body(call);
  return call;
}
