import { check } from '../../check.js';

/** The members by which a Node stream differs from other bodies. */
export interface NodeStream {
  on?(event: string, listener: (error: unknown) => void): Required<NodeStream>;
  off?(event: string, listener: (error: unknown) => void): Required<NodeStream>;
  destroy?(error?: Error): unknown;
}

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

function toBytes(chunk: unknown): Uint8Array {
  if (typeof chunk === 'string') return new TextEncoder().encode(chunk);
  if (ArrayBuffer.isView(chunk))
    return new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength);
  check('byteLength' in Object(chunk), 'Each chunk of a body', 'text or bytes');
  return new Uint8Array(chunk as ArrayBuffer);
}

/**
 * The chunks of a stream body as bytes, without the empty ones, on which Node 20's `fetch` hangs.
 * @param length The request's `Content-Length`. The chunk that completes it waits for the stream's end,
 * or a server would take the start of a longer body for the whole.
 */
export async function* bytesOf(
  read: StreamReader['read'],
  length?: string,
): AsyncGenerator<Uint8Array> {
  let room = Number(length ?? Infinity);
  let last: Uint8Array | undefined;
  for (let result; !(result = await read()).done;) {
    const bytes = toBytes(result.value);
    check((room -= bytes.length) >= 0, 'A stream body', 'no longer than its Content-Length');
    if (bytes.length && room) yield bytes;
    else if (bytes.length) last = bytes.slice();
  }
  if (last) yield last;
}

/** A web stream does not tell whether it has been read, but `Response` refuses one that has. */
export function webReaderOf(stream: ReadableStream): ReadableStreamDefaultReader {
  try {
    return new Response(stream).body!.getReader();
  } catch (cause) {
    throw new TypeError('A stream body must be unread', { cause });
  }
}

/** Takes a stream body for reading. It throws if some has been read: the rest would go out as if it were whole. */
export function readerOf(body: ReadableStream | AsyncIterable<unknown>): StreamReader {
  if ('getReader' in body) {
    const reader = webReaderOf(body);
    return { read: () => reader.read(), cancel: () => void reader.cancel().catch(() => {}) };
  }
  const stream = body as UploadStream;
  check(!stream.readableDidRead, 'A stream body', 'unread');
  const iterator = body[Symbol.asyncIterator]();
  return {
    read: async () => iterator.next(),
    cancel() {
      // To destroy a server's incoming request would destroy its socket too, on which the answer is still to be sent.
      if (stream.socket && stream.method) stream.socket = null;
      // `return` waits behind a pending read, which an idle Node stream never ends.
      const cancellation = Object.assign(new Error('The upload was cancelled'), {
        name: 'AbortError',
        code: 'ABORT_ERR',
      });
      stream.on?.('error', () => {}).destroy(cancellation);
      Promise.resolve(iterator.return?.()).catch(() => {});
    },
  };
}

// A stream that is sent again would go out empty or partial, and the server would accept it.
const sentStreams = /* @__PURE__ */ new WeakSet<object>();

/** Throws a `TypeError` if a stream body is being read, or has been taken for a request before. */
export function checkUnsent(stream: object): void {
  const isFresh = !sentStreams.has(stream) && !(stream as ReadableStream).locked;
  check(isFresh, 'A stream body', 'unread; pass a function that makes one to send it again');
}

/** Like `checkUnsent`, and notes that the stream now belongs to a request. */
export function takeStream(stream: object): void {
  checkUnsent(stream);
  sentStreams.add(stream);
}
