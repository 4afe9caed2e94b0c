import { networkFailure } from '../../../src/errors.js';
import { FULL } from '../../../src/host/build.js';
import { undecodedCoding } from '../../../src/host/codings.js';
import {
  type CallInfo,
  type HawserRequest,
  isHawserError,
  ParseError,
  TimeoutError,
  TooLargeError,
} from '../../../src/index.js';
import type { BodyReader } from '../../../src/response/response.js';
import { markedEncoding } from '../../../src/response/text.js';
import { onAbort, throwIfAborted } from '../../../src/signals.js';
import { takeReader } from '../readers.js';
import { LineSplitter } from './line-splitter.js';

/** Options of every stream reader. */
export interface StreamOptions {
  /** The longest wait for more bytes, in milliseconds. None by default. */
  idleTimeout?: number | undefined;
  /**
   * The longest line, and the largest event.
   * @default 16 MiB
   */
  maxLineBytes?: number | undefined;
}

/** How to find the encoding of a body's lines. By default only a byte-order mark names one. */
export interface Decoding {
  /** The encoding, by the first bytes. */
  encodingOf?: (start: Uint8Array) => string | undefined;
  /** How many first bytes `encodingOf` needs. */
  least?: number;
  strict?: boolean | undefined;
  isJson?: boolean;
}

/** A response's body, read line by line, under the stream's signal and limits. */
export class Connection {
  readonly request: HawserRequest;
  readonly maxLineBytes: number;
  /** The encoding of the lines. It is known before the first. */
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
    this.#reader = takeReader(response) ?? wholeBodyReader(response);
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

  /** The lines, in one batch for each chunk, so that a line needs no promise of its own. */
  async *batches(decoding: Decoding): AsyncGenerator<Iterable<Uint8Array>> {
    const { encodingOf = markedEncoding, least = 1, strict, isJson } = decoding;
    const splitter = new LineSplitter(this.maxLineBytes, () => this.tooLarge());
    const start = await this.#readStart(least);
    const coding = FULL && undecodedCoding(this.response, start);
    if (coding) throw this.parseError(`a body that is still encoded as ${coding}`, '');
    this.encoding = encodingOf(start) ?? 'utf-8';
    const isWide = this.encoding.startsWith('utf-16');
    const isMislabelled = isJson && !start.subarray(0, 2).some((byte) => !byte || byte > 0xfd);
    // In UTF-16 the bytes of a line break also occur inside other characters.
    const transcode = isWide && !isMislabelled && this.#transcoder(this.encoding, strict);
    if (isWide) this.encoding = 'utf-8';
    const given = markedEncoding(start) === 'utf-8' ? 3 : 0;

    for (
      let chunk: Uint8Array | undefined = start.subarray(given);
      chunk;
      chunk = await this.#read()
    )
      yield splitter.split(transcode ? transcode(chunk) : chunk);
    if (transcode) yield splitter.split(transcode());
    yield splitter.flush();
  }

  /** Turns each chunk into UTF-8. Without a chunk, it gives what is left. */
  #transcoder(encoding: string, fatal = false): (chunk?: Uint8Array) => Uint8Array {
    const decoder = new TextDecoder(encoding, { fatal });
    const encoder = new TextEncoder();
    return (chunk) => {
      try {
        return encoder.encode(decoder.decode(chunk, { stream: !!chunk }));
      } catch (cause) {
        throw this.parseError(
          `invalid ${encoding}`,
          new TextDecoder(encoding).decode(chunk),
          cause,
        );
      }
    };
  }

  /** Enough bytes to tell whether there is a byte-order mark. */
  async #readStart(least: number): Promise<Uint8Array> {
    let start: Uint8Array = new Uint8Array();
    while (start.length < least || (start.length < 3 && start[0]! >= 0xef)) {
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
      throw isHawserError(error) ? error : networkFailure(this.request, error);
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
