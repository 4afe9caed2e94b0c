import { inspect } from 'node:util';
import { directBody, type DirectBody } from '../../src/host/direct-body.js';
import { whenCollected } from '../../src/lifetime.js';
import type { Bytes } from '../../src/response/bytes.js';
import { type BodyReader, type BodySource, withBody } from '../../src/response/response.js';
import { toStream } from '../common/readers.js';
import { Inbox } from './inbox.js';

/** Headers as undici gives them: lower-case names, and a list for a name that was repeated. */
export type RawHeaders = Record<string, string | string[] | undefined>;

/** All of a response but its body. */
export interface Head {
  status: number;
  statusText: string;
  url: string;
  redirected: boolean;
  headers: RawHeaders | Headers;
  hasBody: boolean;
  /** The content coding that the body is still in. */
  coding: string | undefined;
}

/** As with `fetch`, a body that is dropped unread frees its connection when it is collected. */
function cancelWhenDropped(body: LazyBody, reader: BodyReader): void {
  whenCollected?.register(body, () => void reader.cancel().catch(() => {}), reader);
}

/** The body of a `LazyResponse`: read directly, until someone needs the real `Response`. */
class LazyBody implements DirectBody, BodySource {
  readonly #response: LazyResponse;
  readonly #reader: BodyReader;
  readonly #exists: boolean;
  readonly #holdsConnection: boolean;
  #isTaken = false;
  /** The stream that took over the reader. A clone gives `native` another, and locks this one. */
  #stream: ReadableStream | undefined;
  native: Response | undefined;
  readWith: DirectBody['readWith'] = undefined;

  constructor(response: LazyResponse, reader: BodyReader, exists: boolean) {
    this.#response = response;
    this.#reader = reader;
    this.#exists = exists;
    this.#holdsConnection = !(reader instanceof Inbox && reader.hasEnded);
    if (this.#holdsConnection) cancelWhenDropped(this, reader);
  }

  get type(): string | null {
    return this.#response.contentType();
  }

  get coding(): string | undefined {
    return this.#response.coding();
  }

  get source(): BodySource | null {
    return this.native ? this.native.body : this;
  }

  get whole(): Uint8Array | undefined {
    return !this.#isTaken && this.#reader instanceof Inbox ? this.#reader.whole : undefined;
  }

  get locked(): boolean {
    return this.#stream?.locked ?? this.#isTaken;
  }

  get used(): boolean {
    return this.native?.bodyUsed ?? this.#isTaken;
  }

  getReader(): BodyReader {
    if (this.#stream) return (this.#stream as BodySource).getReader();
    if (this.#isTaken) throw new TypeError('The body has already been read');
    this.#isTaken = this.#exists;
    if (this.#holdsConnection) whenCollected?.unregister(this.#reader);
    return this.#reader;
  }

  cancel(): Promise<void> {
    return (this.#stream ?? this.getReader()).cancel();
  }

  refill(body: Uint8Array | BodyReader): Response {
    return new LazyResponse(this.#response.head(), 'read' in body ? body : Inbox.of(body));
  }

  toNative(): Response {
    if (this.native) return this.native;
    const wasTaken = this.#isTaken;
    const reader = wasTaken ? Inbox.of() : this.getReader();
    if (this.#exists) this.#stream = toStream(reader);
    const held = this.#response.builtHeaders();
    this.native = withBody(this.#response, this.#stream ?? null);
    if (held) forwardChanges(held, this.native.headers);
    // A body that was read directly must count as used here too.
    if (wasTaken) void this.#stream?.getReader().cancel();
    return this.native;
  }
}

let inherited: unknown;

/**
 * A `Response` that builds its `Headers` and its web stream only when they are asked for: those two
 * cost more than the rest of a small request. Middleware sees it; callers get the real one.
 */
export class LazyResponse implements Response {
  readonly #head: Head;
  #headers: Headers | undefined;
  readonly [directBody]: LazyBody;

  constructor(head: Head, reader: BodyReader) {
    // Not on import, since Node loads all of its `fetch` when `Response` is first named.
    inherited ??= Object.setPrototypeOf(LazyResponse.prototype, Response.prototype);
    this.#head = head;
    this[directBody] = new LazyBody(this, reader, head.hasBody);
  }

  get status(): number {
    return this.#head.status;
  }

  get statusText(): string {
    return this.#head.statusText;
  }

  get ok(): boolean {
    return this.status >= 200 && this.status < 300;
  }

  get url(): string {
    return this.#head.url;
  }

  get redirected(): boolean {
    return this.#head.redirected;
  }

  get type(): Response['type'] {
    return 'basic';
  }

  get headers(): Headers {
    return this[directBody].native?.headers ?? (this.#headers ??= toHeaders(this.#head.headers));
  }

  get body(): Response['body'] {
    return this[directBody].toNative().body;
  }

  get bodyUsed(): boolean {
    return this[directBody].used;
  }

  clone(): Response {
    return this[directBody].toNative().clone();
  }

  arrayBuffer(): Promise<ArrayBuffer> {
    return this.#read('arrayBuffer');
  }

  async bytes(): Promise<Bytes> {
    return new Uint8Array(await this.arrayBuffer());
  }

  blob(): Promise<Blob> {
    return this.#read('blob');
  }

  formData(): Promise<FormData> {
    return this.#read('formData');
  }

  json(): Promise<unknown> {
    return this.#read('json');
  }

  text(): Promise<string> {
    return this.#read('text');
  }

  #read<Name extends 'arrayBuffer' | 'blob' | 'formData' | 'json' | 'text'>(
    name: Name,
  ): ReturnType<Response[Name]> {
    const body = this[directBody];
    return (body.readWith?.(name) ?? body.toNative()[name]()) as ReturnType<Response[Name]>;
  }

  /** The head as it stands now, with any change that middleware made. */
  head(): Head {
    const headers = this.#headers ? this.headers : this.#head.headers;
    return { ...this.#head, redirected: this.redirected, headers };
  }

  /** The `Headers`, if anyone has asked for them. */
  builtHeaders(): Headers | undefined {
    return this.#headers;
  }

  coding(): string | undefined {
    return this.#head.coding;
  }

  /** The content type, without building `Headers` for it. */
  contentType(): string | null {
    const raw = this.#headers ? undefined : (this.#head.headers as RawHeaders)['content-type'];
    return typeof raw === 'string' ? raw : this.headers.get('content-type');
  }

  [inspect.custom](): string {
    const { status, statusText, headers, url, redirected, bodyUsed } = this;
    return `Response ${inspect({ status, statusText, headers, url, redirected, bodyUsed })}`;
  }
}

/** A `Response` copies the headers that it is given, and middleware may still hold the originals. */
function forwardChanges(held: Headers, copy: Headers): void {
  for (const method of ['append', 'delete', 'set'] as const) {
    const value = (name: string, text: string): void => {
      for (const headers of [held, copy]) Headers.prototype[method].call(headers, name, text);
    };
    Object.defineProperty(held, method, { value, configurable: true });
  }
}

function toHeaders(raw: RawHeaders | Headers): Headers {
  if (raw instanceof Headers) return new Headers(raw);
  const headers = new Headers();
  for (const [name, values = []] of Object.entries(raw)) {
    for (const value of [values].flat()) headers.append(name, value);
  }
  return headers;
}
