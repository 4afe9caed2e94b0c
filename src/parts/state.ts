import { dateNow } from '../hosts/next.js';
import type { Bytes } from '../http/bodies.js';
import { isRedirect } from '../http/statuses.js';
import { checkResolved, completeUrl } from '../http/url.js';
import { type Middleware, middlewareOf } from '../kernel/dispatch.js';
import { type HawserError, TimeoutError } from '../kernel/errors.js';
import type { Settings } from '../kernel/settings.js';
import { type CallInfo, CallState } from '../kernel/state.js';
import { withBody } from '../tools/responses.js';
import { isCutByAbort } from '../tools/signals.js';
import { Departures } from './departures.js';
import { styledUrl, styleOf } from './query.js';
import { Sent } from './sent.js';

/** What a middleware may declare, as members of the function. */
export interface MiddlewareTraits {
  /** Promises that the middleware returns what `next` gives without reading it. `call.handOver` is then cheaper. */
  ignoresResponse?: boolean;
}

/** The `call` that middleware sees on `hawser/lite` and `hawser`. */
export class CarefulState extends CallState {
  /** Which request got which response. Without addons there is only one request, and so no history. */
  readonly history = this.settings.addons.length ? new Sent(this) : undefined;
  readonly departures = new Departures();
  /** The body that middleware has read for the reader, until that takes it. */
  #handedOver: { response: Response; bytes: Bytes } | undefined;

  #deadline: number | undefined;

  constructor(settings: Settings) {
    super(settings);
    if (styleOf(settings)) this.request.url = styledUrl(settings);
    // A framework's `fetch` may take a path.
    const { transport } = settings;
    if (!transport || transport.sendsAsIs) checkResolved(this.request.url);
    completeUrl(this.request);
  }

  /**
   * Worked out once, as a whole number. With no timeout the date is not read, which Next.js would forbid in a
   * prerender.
   */
  override get deadline(): number {
    const { timeout } = this.settings;
    const spent = globalThis.performance?.now() - this.startedAt || 0;
    return (this.#deadline ??= timeout ? dateNow() + timeout - Math.floor(spent) : Infinity);
  }

  /** A timeout is about the call's own request, and not one that middleware has sent on the side. */
  override start(): void {
    const { parts, signals, timeout } = this.settings;
    this.lifetime = new parts.Lifetime(signals, timeout, () => {
      this.history?.turnTo();
      return new TimeoutError(this.request, 'timeout', timeout as number);
    });
  }

  override accepts({ status, type }: Response): boolean {
    const { acceptStatus, options } = this.settings;
    return (
      acceptStatus(status) ||
      /^opaque/.test(type) ||
      (options.redirect === 'manual' && isRedirect(status))
    );
  }

  /** An abort is not the call's own failure, even if its reason is a Hawser error or it has interrupted the body. */
  override owns(error: unknown): error is HawserError {
    return (
      super.owns(error) &&
      !this.settings.signals.some((signal) => signal.reason === error) &&
      !isCutByAbort(error, this.request)
    );
  }

  /**
   * Spares `retry()` a second `Response` for a body that it has read. Over `fetch`, that takes
   * a fifth off the client's own time for a call.
   */
  override handOver(middleware: Middleware, response: Response, bytes: Bytes): Response {
    const chain: (Middleware & MiddlewareTraits)[] = middlewareOf(this);
    // `lastIndexOf`, since one function may be added to two stages.
    const place = chain.lastIndexOf(middleware);
    const isLastToLook = place >= 0 && place === chain.findIndex((outer) => !outer.ignoresResponse);
    const fitsReader =
      this.buffering && this.accepts(response) && bytes.length <= this.settings.maxBytes;
    if (!isLastToLook || !fitsReader) return withBody(response, bytes);
    this.#handedOver = { response, bytes };
    return response;
  }

  /** The bytes that `handOver` has for this response, if any. */
  takeHandedOver(response: Response): Bytes | undefined {
    const handed = this.#handedOver;
    this.#handedOver = undefined;
    return handed?.response === response ? handed.bytes : undefined;
  }
}

/** The history of a call of `hawser` or `hawser/lite`, whose state is always a `CarefulState`. */
export const historyOf = (call: CallInfo): Sent | undefined => (call as CarefulState).history;
