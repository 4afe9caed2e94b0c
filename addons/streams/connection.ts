import {
  bodyOf,
  type BodyReader,
  type CallInfo,
  encodingOf,
  type HawserRequest,
  isHawserError,
  NetworkError,
  onAbort,
  ParseError,
  throwIfAborted,
  TimeoutError,
  TooLargeError,
} from '../../src/index.js';
import { LineSplitter } from './line-splitter.js';

/** Options of every stream reader. */
export interface StreamOptions {
  /** The longest wait for more bytes, in milliseconds. None by default. */
  idleTimeout?: number;
  /**
   * The longest line, and the largest event.
   * @default 16 MiB
   */
  maxLineBytes?: number;
}

/** A response's body, read line by line, under the stream's signal and limits. */
export class Connection {
  readonly request: HawserRequest;
  readonly maxLineBytes: number;
  /** The encoding of the lines. It is known once the first of them is. */
  encoding = 'utf-8';
  readonly #reader: BodyReader;
  readonly #signal: AbortSignal;
  readonly #idleTimeout: number | undefined;
  readonly #unlink: () => void;

  constructor(
    readonly response: Response,
    readonly call: CallInfo,
    signal: AbortSignal,
    { idleTimeout, maxLineBytes = 16 * 2 ** 20 }: StreamOptions,
  ) {
    this.request = call.request;
    this.maxLineBytes = maxLineBytes;
    this.#reader = bodyOf(response)?.getReader() ?? wholeBodyReader(response);
    this.#signal = signal;
    this.#idleTimeout = idleTimeout;
    this.#unlink = onAbort(signal, () => this.#cancel());
  }

  close(): void {
    this.#unlink();
    this.#cancel();
  }

  tooLarge(): TooLargeError {
    return new TooLargeError(this.request, this.maxLineBytes, 'maxLineBytes');
  }

  parseError(problem: string, text: string, cause?: unknown): ParseError {
    return new ParseError(this.request, problem, { response: this.response, text, cause });
  }

  /**
   * The lines, in a batch for each chunk, which spares a promise for each line.
   * @param contentType Where to look for a charset if there is no byte-order mark.
   */
  async *batches(contentType: string | null): AsyncGenerator<Iterable<Uint8Array>> {
    const splitter = new LineSplitter(this.maxLineBytes, () => this.tooLarge());
    let chunk: Uint8Array | undefined = await this.#readStart();
    this.encoding = encodingOf(chunk, contentType);
    // In UTF-16 the bytes of a line break also occur inside other characters.
    const wide = this.encoding.startsWith('utf-16') && new TextDecoder(this.encoding);
    if (wide) this.encoding = 'utf-8';
    else if (chunk[0] === 0xef && chunk[1] === 0xbb && chunk[2] === 0xbf) chunk = chunk.subarray(3);

    const encoder = new TextEncoder();
    for (; chunk; chunk = await this.#read()) {
      yield splitter.split(wide ? encoder.encode(wide.decode(chunk, { stream: true })) : chunk);
    }
    if (wide) yield splitter.split(encoder.encode(wide.decode()));
    yield splitter.flush();
  }

  /** Enough bytes to tell whether there is a byte-order mark. */
  async #readStart(): Promise<Uint8Array> {
    let start: Uint8Array = new Uint8Array();
    while (start.length < 3 && (start[0] ?? 0xff) >= 0xef) {
      const more = await this.#read();
      if (!more) break;
      start = start.length ? Uint8Array.from([...start, ...more]) : more;
    }
    return start;
  }

  async #read(): Promise<Uint8Array | undefined> {
    const idleTimeout = this.#idleTimeout;
    let idle: TimeoutError | undefined;
    // The timer runs only while we wait for the server, never while the caller is busy with an item.
    const timer =
      idleTimeout &&
      setTimeout(() => {
        idle = new TimeoutError(this.request, 'idleTimeout', idleTimeout);
        this.#cancel();
      }, idleTimeout);
    try {
      const { value } = await this.#reader.read();
      if (idle) throw idle;
      return value;
    } catch (error) {
      // In workerd, cancelling makes the pending read fail.
      if (idle) throw idle;
      throw isHawserError(error) ? error : new NetworkError(this.request, error);
    } finally {
      clearTimeout(timer);
      // An abort overrides both the end and the error that it causes in the reader.
      throwIfAborted(this.#signal);
    }
  }

  #cancel(): void {
    this.#reader.cancel().catch(() => {});
  }
}

/** For a response with no body, and for runtimes without streams. */
function wholeBodyReader(response: Response): BodyReader {
  let isRead = false;
  return {
    async read() {
      if (isRead) return { done: true };
      isRead = true;
      return { done: false, value: new Uint8Array(await response.arrayBuffer()) };
    },
    cancel: () => Promise.resolve(),
  };
}
