import type { Addon } from '../addon.js';
import type { Content } from '../body/content.js';
import {
  type Codec,
  inStyle,
  type NodeStream,
  type Payload,
  type SendableBody,
  type Stylable,
} from '../body/encode.js';
import { withBody } from '../body/response.js';
import type { Config } from '../client/config.js';
import { joinUrl, type Target } from '../client/url.js';
import { type HawserError, isHawserError, TimeoutError } from '../errors.js';
import type { Transport } from '../transport.js';
import { isCutByAbort } from './cut-by-abort.js';
import { authorize } from './dispatch.js';
import { Lifetime } from './lifetime.js';
import { completeUrl, type HawserRequest } from './request.js';
import { chainOf, type Middleware, type MiddlewareTraits } from './stages.js';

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
   * What `middleware` should return, at once, when it has read a response's body as `bytes`. Like
   * `withBody`, but builds no second `Response` if only the call's buffering reader would see it.
   */
  handOver(middleware: Middleware, response: Response, bytes: Uint8Array<ArrayBuffer>): Response;
}

/** Whether a status is one that `fetch` follows. */
export const isRedirect = (status: number): boolean =>
  status > 300 && [301, 302, 303, 307, 308].includes(status);

/** The call that each error has ended. */
export const owners = new WeakMap<object, CallInfo>();

/**
 * What a call knows of itself. Middleware may keep it for as long as a body is read, so it never
 * holds an unread response: one that the caller drops must be collectable.
 */
export class CallState implements CallInfo {
  request: HawserRequest;
  readonly startedAt = globalThis.performance?.now();
  /** These two are set by `start`. */
  deadline!: number;
  lifetime!: Lifetime;
  buffering = false;
  sent = 0;
  redirected = false;
  readonly settings: Omit<CallInfo['settings'], 'signals'> & { signals: readonly AbortSignal[] };
  chain: readonly (Middleware & MiddlewareTraits)[];
  /** The body that middleware has read for the reader, until that takes it. */
  handedOver: { response: Response; bytes: Uint8Array<ArrayBuffer> } | undefined;

  constructor(
    readonly config: Config,
    target: Target,
    method: string,
    payload: Payload,
  ) {
    const { parts, stack, codec, maxBytes, transport, signals } = config;
    this.settings = { addons: stack.addons, codec, maxBytes, transport, signals, target };
    const request: HawserRequest = (this.request = {
      url: joinUrl(target, stack.style),
      method,
      // On Node 20, it is slow to add members to what a spread has made.
      headers: Object.assign({}, config.headers.merged() as Record<string, string>),
      body: undefined,
      signal: undefined,
      options: { ...config.options.merged() },
      context: { ...config.context.merged() },
      attempt: 0,
    });
    const body =
      (stack.style && (payload.body as Stylable)?.[inStyle]?.(stack.style, request.headers)) ??
      payload.body;
    request.body =
      typeof body === 'function'
        ? (headers) => this.#makeBody(payload, headers)
        : parts.encodeBody(body, request.headers, payload);
    completeUrl(request);
    this.chain = stack.chain ??= chainOf(stack.addons, parts);
    if (typeof request.headers.authorization === 'function')
      this.chain = [authorize, ...this.chain];
  }

  /** Starts the deadline, and links the caller's signals. */
  start(): void {
    const { timeout } = this.config;
    this.deadline = Date.now() + (timeout || Infinity);
    const expired = (): TimeoutError =>
      new TimeoutError(this.request, 'timeout', timeout as number);
    this.lifetime = new Lifetime(this.settings.signals, timeout, expired);
  }

  accepts(response: Response): boolean {
    const { status } = response;
    return (
      this.config.acceptStatus(status) ||
      /^opaque/.test(response.type) ||
      (this.config.options.merged().redirect === 'manual' && isRedirect(status))
    );
  }

  owns(error: unknown): error is HawserError {
    return (
      isHawserError(error) &&
      (owners.get(error) ?? this) === this &&
      !this.settings.signals.some((signal) => signal.reason === error) &&
      !isCutByAbort(error, this.request)
    );
  }

  contentOf(request: HawserRequest, response: Response, bytes: Uint8Array<ArrayBuffer>): Content {
    return new this.config.parts.Content(request, response, bytes, this.config.codec);
  }

  handOver(middleware: Middleware, response: Response, bytes: Uint8Array<ArrayBuffer>): Response {
    const { chain } = this;
    // By its innermost place, as one function may stand in two stages.
    const place = chain.lastIndexOf(middleware);
    const isLastToLook = place >= 0 && place === chain.findIndex((outer) => !outer.ignoresResponse);
    const fitsReader =
      this.buffering && this.accepts(response) && bytes.length <= this.settings.maxBytes;
    if (!isLastToLook || !fitsReader) return withBody(response, bytes);
    this.handedOver = { response, bytes };
    return response;
  }

  async #makeBody(
    payload: Payload,
    headers: Record<string, string>,
  ): Promise<SendableBody | undefined> {
    const factory = payload.body as () => unknown;
    const encoded = this.config.parts.encodeBody(await factory(), headers, payload);
    const body = typeof encoded === 'function' ? await encoded(headers) : encoded;
    // Nobody else can close a file that the factory opened. Under a raw response it may still be going out.
    this.lifetime.onEnd((unread) => unread ?? (body as NodeStream | undefined)?.destroy?.());
    return body;
  }
}
