import { hasBody as canHaveBody } from '../../src/http/body-length.js';
import type { BodyReader } from '../../src/index.js';
import { onAbort } from '../kit/index.js';
import { decompress } from './codings/index.js';
import { type Flow, Inbox } from './inbox.js';
import type { Head, RawHeaders } from './lazy-response.js';
import type { Dispatcher } from './options.js';
import type { Outgoing } from './outgoing.js';

/** A response's head, and its body, which may still be arriving. */
export interface Answer {
  head: Head;
  body: BodyReader;
}

/** What a dispatcher tells of a request. */
export type Handler = Omit<Exchange, 'start'>;

/** One request and its response. undici calls the `on…` methods as the exchange goes on. */
export class Exchange {
  readonly #url: string;
  readonly #method: string;
  readonly #redirected: boolean;
  readonly #signal: AbortSignal | undefined;
  #resolve: ((answer: Answer) => void) | undefined;
  #reject: ((reason: unknown) => void) | undefined;
  #release: (() => void) | undefined;
  #flow: Flow | undefined;
  #inbox: Inbox | undefined;
  #decodes = true;

  constructor(url: string, method: string, redirected: boolean, signal: AbortSignal | undefined) {
    this.#url = url;
    this.#method = method;
    this.#redirected = redirected;
    this.#signal = signal;
  }

  get isAborted(): boolean {
    return !!this.#signal?.aborted;
  }

  /** Resolves when the response's headers have arrived. */
  start(dispatcher: Dispatcher, outgoing: Outgoing, decodes: boolean): Promise<Answer> {
    this.#decodes = decodes;
    return new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
      this.#release = onAbort(this.#signal, (reason) => {
        this.onResponseError(undefined, reason);
        this.#flow?.abort(new Error('Aborted'));
      });
      dispatcher.dispatch(outgoing as never, this as never);
    });
  }

  onRequestStart(flow: Flow): void {
    this.#flow = flow;
    // undici cannot withdraw a request that is waiting for a connection; here it is still unsent.
    if (this.isAborted) flow.abort(new Error('Aborted'));
  }

  onResponseStart(flow: Flow, status: number, headers: RawHeaders, statusText = ''): void {
    if (status < 200) return;
    const hasBody = canHaveBody(this.#method, status);
    const length = headers['content-length'];
    this.#inbox = hasBody ? new Inbox(flow, this.#signal, length) : undefined;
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
      method: this.#method,
      coding: decoded ? undefined : coding,
    };
    this.#resolve?.({ head, body });
  }

  onResponseData(_flow: Flow, chunk: Uint8Array): void {
    this.#inbox?.push(chunk);
  }

  onResponseEnd(): void {
    this.#release?.();
    this.#inbox?.end();
  }

  onResponseError(_flow: Flow | undefined, error: unknown): void {
    this.#release?.();
    this.#reject?.(error);
    this.#inbox?.fail(error);
  }
}
