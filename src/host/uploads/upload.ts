import { check } from '../../check.js';
import { isStream } from '../../request/body-kinds.js';
import { ignore } from '../../signals.js';
import {
  bytesOf,
  isCancellation,
  type StreamReader,
  type UploadStream,
  webReaderOf,
} from './read.js';

/**
 * Settles when a web stream does, on Node. Node's own `finished()` uses the same promise, which needs no lock
 * on the stream.
 */
export const endOf = (stream: object): Promise<void> | undefined =>
  (
    Reflect.get(stream, Symbol.for('nodejs.webstream.isClosedPromise')) as
      { promise: Promise<void> } | undefined
  )?.promise;

/** What is known of a stream body. It lasts as long as the stream, which may outlive its call. */
export class Upload {
  /** What the stream itself threw. */
  failure: { cause: unknown } | undefined;
  /** Set while a call holds the stream. */
  onFailure: ((cause: unknown) => void) | undefined;
  /** Whether the user passed it as the body. Otherwise a body function or middleware made it. */
  wasPassed = false;
  #isClosed = false;
  /** Set once a relay reads the stream. */
  #source: Pick<UploadStream, 'cancel' | 'return'> | undefined;

  constructor(readonly stream: UploadStream) {
    const fail = (error: unknown): void => this.#fail(error);
    const release = (): void => (this.onFailure = undefined);
    const onClose = (): void => {
      if (stream.readableAborted) fail(stream.errored ?? new Error('The stream was destroyed'));
      release();
    };
    stream.on?.('error', fail).on('close', onClose);
    endOf(stream)?.then(release, fail);
    onClose();
  }

  /** Whether anyone is known to have begun reading it. */
  get isInUse(): unknown {
    return this.#source ?? (this.stream.locked || this.stream.readableDidRead);
  }

  close(): void {
    const source = this.#source ?? this.stream;
    this.#isClosed = true;
    this.onFailure = undefined;
    Promise.resolve(this.stream.destroy?.() ?? source.cancel?.() ?? source.return?.()).catch(
      ignore,
    );
  }

  /**
   * The stream's chunks, to send in its place. By reading it ourselves we learn of every failure, and can close it.
   */
  async *relay(length: string | undefined): AsyncGenerator<Uint8Array> {
    try {
      const read = this.#open();
      // Node's `fetch` reads on after an abort, and an iterator need not end when it is told to.
      yield* bytesOf(() => (this.#isClosed ? Promise.resolve({ done: true }) : read()), length);
      // A source that we closed just ends, and the server would take the part for the whole.
      if (this.#isClosed) throw new Error('The upload was cancelled');
    } catch (error) {
      this.#fail(error);
      throw error;
    } finally {
      // A stream with a socket is a server's incoming request. To close it would also close the way for the answer.
      if (!this.stream.socket) this.close();
    }
  }

  #open(): StreamReader['read'] {
    const { stream } = this;
    if ('getReader' in stream) {
      const reader = (this.#source = webReaderOf(stream as ReadableStream));
      return () => reader.read();
    }
    check(!stream.readableDidRead, 'A stream body', 'unread');
    const iterator = (this.#source = (stream as AsyncIterable<unknown>)[Symbol.asyncIterator]());
    return () => iterator.next();
  }

  #fail(cause: unknown): void {
    if (this.#isClosed || isCancellation(cause)) return;
    this.failure ??= { cause };
    this.onFailure?.(cause);
    this.onFailure = undefined;
  }
}

const uploads = /* @__PURE__ */ new WeakMap<object, Upload>();

/** Starts to watch a body, if it is a stream. */
export function uploadOf(body: unknown): Upload | undefined {
  if (!isStream(body)) return undefined;
  if (!uploads.has(body)) uploads.set(body, new Upload(body as UploadStream));
  return uploads.get(body);
}
