import type { Socket } from 'node:net';
import { isWritten } from '../../src/host/was-sent.js';
import { ProtocolFailure } from '../../src/host/failures.js';
import { dateNow } from '../../src/host/frameworks/next.js';
import type { BodyReader } from '../../src/response/response.js';
import { onAbort, type Signal, signalOf } from '../../src/signals.js';
import { hasBody as canHaveBody } from '../common/body-length.js';
import type { Fifo } from '../common/fifo.js';
import { trace, type Traced } from '../common/trace.js';
import { onQueue, type Queueing } from '../common/transport-queue.js';
import { decompress } from './codings/index.js';
import { type Flow, Inbox } from './inbox.js';
import type { Head, RawHeaders } from './lazy-response.js';
import type { Location } from './locate.js';
import type { Dispatcher } from './options.js';
import type { Outgoing } from './outgoing.js';
import { Stopwatch } from './phases.js';

/** A response's head, and its body, which may still be arriving. */
export interface Answer {
  head: Head;
  body: BodyReader;
}

/** What a dispatcher tells of a request. */
export type Handler = Pick<
  Exchange,
  'isAborted' | 'endedAt' | 'keepAlive' | Extract<keyof Exchange, `on${string}`>
>;

/** One request and its response. undici calls the `on…` methods as the exchange goes on. */
export class Exchange {
  readonly origin: string;
  /** Whether it has begun to be written to a connection. */
  isSent = false;
  /** When its response had arrived whole, by `Date.now()`; until then 0. */
  endedAt = 0;
  /** The response's `Keep-Alive` header. */
  keepAlive: unknown;
  readonly #url: string;
  readonly #method: string;
  readonly #redirected: boolean;
  readonly #init: Traced & Queueing;
  readonly #signal: Signal | undefined;
  readonly #running: Fifo<Exchange>;
  readonly #stopwatch: Stopwatch | undefined;
  #isCut = false;
  #resolve: ((answer: Answer) => void) | undefined;
  #reject: ((reason: unknown) => void) | undefined;
  #release: (() => void) | undefined;
  #leave: (() => void) | undefined;
  #flow: Flow | undefined;
  #inbox: Inbox | undefined;
  #decodes = true;
  #ownsChunks = false;

  /** @param running The transport's exchanges. This one is among them from its start to its end. */
  constructor(
    target: Location,
    method: string,
    redirected: boolean,
    init: RequestInit & Traced & Queueing,
    running: Fifo<Exchange>,
  ) {
    this.origin = target.origin;
    this.#url = target.href;
    this.#method = method;
    this.#redirected = redirected;
    this.#init = init;
    this.#signal = signalOf(init);
    this.#running = running;
    this.#stopwatch = init[trace] && new Stopwatch(init[trace]);
  }

  get isAborted(): boolean {
    return this.#isCut || !!this.#signal?.aborted;
  }

  /**
   * Resolves when the response's headers have arrived.
   * @param isOwn Whether the dispatcher is one of ours. Another may keep the chunks that it gives, as a mock does.
   */
  start(
    dispatcher: Dispatcher,
    outgoing: Outgoing,
    decodes: boolean,
    isOwn: boolean,
  ): Promise<Answer> {
    this.#ownsChunks = isOwn;
    this.#decodes = decodes;
    return new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
      this.#leave = this.#running.push(this);
      this.#release = onAbort(this.#signal, (reason) => this.cut(reason));
      try {
        dispatcher.dispatch(outgoing as never, this as never);
      } catch (error) {
        this.onResponseError(undefined, error);
      }
    });
  }

  /** Fails the request, or its body, with this reason. */
  cut(reason: unknown): void {
    this.#isCut = true;
    this.onResponseError(undefined, reason);
    this.#flow?.abort(new Error('Aborted'));
  }

  /** One of our own routes holds the request, and `flow` can withdraw it. */
  onWaiting(flow: Flow): void {
    this.#flow = flow;
    if (this.isAborted) flow.abort(new Error('Aborted'));
  }

  /** All connections are busy, or one has become free. */
  onQueue(isQueued: boolean): void {
    if (this.#init[onQueue]?.(isQueued))
      this.cut(new ProtocolFailure('WITHDRAWN', 'The request was withdrawn before it was sent'));
  }

  onRequestStart(flow: Flow): void {
    // undici cannot withdraw a request that is waiting for a connection; here it is still unsent.
    this.onWaiting(flow);
    if (this.isAborted) return;
    this.isSent = true;
    if (this.#init[isWritten] === false) this.#init[isWritten] = true;
    this.#stopwatch?.onSend();
  }

  /** Our own protocols report the request's socket here. For undici, `Stopwatch` finds it by itself. */
  onSocket(socket: Socket): void {
    this.#stopwatch?.onSocket(socket);
  }

  onResponseStart(flow: Flow, status: number, headers: RawHeaders, statusText = ''): void {
    if (status < 200) return;
    this.#stopwatch?.onHeaders();
    this.keepAlive = headers['keep-alive'];
    const hasBody = canHaveBody(this.#method, status);
    const length = headers['content-length'];
    this.#inbox = hasBody ? new Inbox(flow, this.#signal, length, this.#ownsChunks) : undefined;
    const coding = this.#inbox && headers['content-encoding']?.toString();
    const decoded = coding && this.#decodes ? decompress(this.#inbox!, coding) : undefined;
    const body = decoded ?? this.#inbox ?? Inbox.of();
    const head = {
      status,
      statusText,
      headers,
      url: this.#url,
      redirected: this.#redirected,
      hasBody,
      coding: decoded ? undefined : coding,
    };
    this.#resolve?.({ head, body });
  }

  onResponseData(_flow: Flow, chunk: Uint8Array): void {
    this.#inbox?.push(chunk);
  }

  onResponseEnd(): void {
    this.endedAt = dateNow();
    this.#leave?.();
    this.#release?.();
    this.#inbox?.end();
  }

  onResponseError(_flow: Flow | undefined, error: unknown): void {
    this.#leave?.();
    this.#release?.();
    this.#reject?.(error);
    this.#inbox?.fail(error);
  }
}
