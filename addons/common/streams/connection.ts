import { networkFailure } from '../../../src/errors.js';
import { FULL } from '../../../src/host/build.js';
import {
  type CallInfo,
  isHawserError,
  NetworkError,
  ParseError,
  type StreamControls,
  TimeoutError,
  TooLargeError,
} from '../../../src/index.js';
import type { BodyReader } from '../../../src/response/response.js';
import { ignore, onAbort, throwIfAborted } from '../../../src/signals.js';
import { takeReader } from '../readers.js';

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

/** A response's body, read under the stream's signal and limits. */
export class Connection {
  readonly maxLineBytes: number;
  /** Gives the next chunk, or nothing at the end. */
  readonly read: () => Promise<Uint8Array | undefined>;
  readonly close: () => void;

  constructor(
    readonly response: Response,
    readonly call: CallInfo,
    readonly controls: StreamControls,
    signal: AbortSignal,
    { idleTimeout, maxLineBytes = 2 ** 24 }: StreamOptions,
  ) {
    const reader = takeReader(response) ?? (FULL ? wholeBodyReader(response) : undefined);
    const cancel = (): void => void reader?.cancel().catch(ignore);
    const unlink = onAbort(signal, cancel);
    this.maxLineBytes = maxLineBytes;
    this.close = () => {
      unlink();
      cancel();
    };
    this.read = async () => {
      let idle: TimeoutError | undefined;
      // The timer runs only while we wait for the server, never while the caller is busy with an item.
      const timer =
        idleTimeout &&
        setTimeout(() => {
          idle = new TimeoutError(call.request, 'idleTimeout', idleTimeout);
          cancel();
        }, idleTimeout);
      try {
        const result = await reader?.read();
        if (idle) throw idle;
        return result?.value;
      } catch (error) {
        // In workerd, cancelling makes the pending read fail.
        throw idle ?? (isHawserError(error) ? error : networkFailure(call.request, error));
      } finally {
        clearTimeout(timer);
        // An abort overrides both the end and the error that it causes in the reader.
        throwIfAborted(signal);
      }
    };
  }

  tooLarge(): TooLargeError {
    return new TooLargeError(this.call.request, this.maxLineBytes, 'maxLineBytes');
  }

  /** For a body that has ended in good order, but before its content has. */
  endedEarly(): NetworkError {
    return new NetworkError(
      this.call.request,
      Object.assign(new Error('The stream ended early'), { code: 'STREAM_INCOMPLETE' }),
    );
  }

  parseError(
    problem: string,
    text: string,
    details?: { cause?: unknown; data?: unknown },
  ): ParseError {
    return new ParseError(this.call.request, problem, {
      response: this.response,
      text,
      ...details,
    });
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
