import { isStream } from '../../body/encode.js';
import { isCancellation, type UploadStream } from '../../body/stream-body.js';
import { ignore } from '../../call/abort.js';

/** Node's own `finished()` learns by this of a web stream's failure, without locking the stream. */
const closed = Symbol.for('nodejs.webstream.isClosedPromise');

/** What is known of a stream body. It lasts as long as the stream, which may outlive its call. */
export class Upload {
  /** What the stream itself threw. */
  failure: { cause: unknown } | undefined;
  /** Set while a call holds the stream. */
  onFailure: ((cause: unknown) => void) | undefined;
  #isClosed = false;
  #reader: ReadableStreamDefaultReader | undefined;

  constructor(readonly stream: UploadStream) {
    const inspect = (): void => {
      if (stream.readableAborted)
        this.#fail(stream.errored ?? new Error('The stream was destroyed'));
    };
    const fail = (error: unknown): void => this.#fail(error);
    stream.on?.('error', fail).on('close', inspect);
    (Reflect.get(stream, closed) as { promise: Promise<void> } | undefined)?.promise.catch(fail);
    inspect();
  }

  /** Whether anyone has begun to read it. An iterator does not tell. */
  get mayBeInUse(): unknown {
    const { locked, readableDidRead, next } = this.stream;
    return locked || readableDidRead || next;
  }

  close(): void {
    const { stream } = this;
    this.#isClosed = true;
    const closing = stream.destroy?.() ?? (this.#reader ?? stream).cancel?.() ?? stream.return?.();
    Promise.resolve(closing).catch(ignore);
  }

  /** To send in place of a plain iterable, which tells of its failure to its reader alone. */
  async *relayIterable(): AsyncGenerator<Uint8Array> {
    try {
      yield* this.stream as AsyncIterable<Uint8Array>;
    } catch (error) {
      this.#fail(error);
      throw error;
    }
    this.#checkOpen();
  }

  /** To send in place of a web stream: `fetch` would lock it for good, and nobody could close it. */
  relayWebStream(): ReadableStream {
    // `Response` refuses a stream that is partly read, as `fetch` would have.
    const reader = (this.#reader = new Response(this.stream as ReadableStream).body!.getReader());
    reader.closed.catch((error) => this.#fail(error));
    const pull = async (controller: ReadableStreamDefaultController): Promise<void> => {
      const { done, value } = await reader.read();
      this.#checkOpen();
      if (done) controller.close();
      else controller.enqueue(value);
    };
    return new ReadableStream({ pull, cancel: () => this.close() }, { highWaterMark: 0 });
  }

  /** A source that we closed just ends, and the server would take the part for the whole. */
  #checkOpen(): void {
    if (this.#isClosed) throw new Error('The upload was cancelled');
  }

  #fail(cause: unknown): void {
    if (this.#isClosed || isCancellation(cause)) return;
    this.failure ??= { cause };
    this.onFailure?.(cause);
  }
}

const uploads = new WeakMap<object, Upload>();

/** Starts to watch a body, if it is a stream. */
export function uploadOf(body: unknown): Upload | undefined {
  if (!isStream(body)) return undefined;
  if (!uploads.has(body)) uploads.set(body, new Upload(body as UploadStream));
  return uploads.get(body);
}
