import { ignore } from '../call/abort.js';
import type { NodeStream } from './encode.js';

/** A web stream, a Node stream or an async iterable. Each has some of these members. */
export interface UploadStream extends NodeStream {
  locked?: boolean;
  cancel?(): Promise<unknown>;
  errored?: unknown;
  readableAborted?: boolean;
  readableDidRead?: boolean;
  socket?: unknown;
  method?: unknown;
  next?: unknown;
  return?(): unknown;
}

/** Reads any kind of stream body. */
export interface StreamReader {
  read(): Promise<{ done?: boolean; value?: unknown }>;
  /** Closes the stream, also in the middle of a read. */
  cancel(): void;
}

/** Node destroys a stream with such an error when its reader stops early. That is no failure of the stream. */
export const isCancellation = (error: unknown): boolean =>
  (error as { code?: unknown } | undefined)?.code === 'ABORT_ERR' && !(error as Error).cause;

/** Takes a stream body for reading. */
export function readerOf(body: ReadableStream | AsyncIterable<unknown>): StreamReader {
  if ('getReader' in body) {
    const reader = body.getReader();
    return { read: () => reader.read(), cancel: () => void reader.cancel().catch(ignore) };
  }
  const iterator = body[Symbol.asyncIterator]();
  const stream = body as UploadStream;
  return {
    read: async () => iterator.next(),
    cancel() {
      // A server's incoming request would take its socket along, on which the answer is still to be sent.
      if (stream.socket && stream.method) stream.socket = null;
      // `return` waits behind a pending read, which an idle Node stream never ends.
      const cancellation = Object.assign(new Error('The upload was cancelled'), {
        name: 'AbortError',
        code: 'ABORT_ERR',
      });
      stream.on?.('error', ignore).destroy(cancellation);
      Promise.resolve(iterator.return?.()).catch(ignore);
    },
  };
}
