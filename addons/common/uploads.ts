import { FULL } from '../../src/host/build.js';
import {
  bytesOf,
  checkUnsent,
  readerOf,
  type StreamReader,
  takeStream,
} from '../../src/host/uploads/read.js';
import type { HawserRequest, SendableBody, TransportInit } from '../../src/index.js';
import { isBlob, isFormData, isStream } from '../../src/request/body-kinds.js';
import { toParts } from './body-parts.js';

/** An upload is followed in steps of at most this. A smaller body goes out in one step, and is not watched. */
const STEP_BYTES = 64 * 1024;

/** Hears how an upload goes. */
export interface UploadWatcher {
  /** The transport has taken this many bytes, and asks for more. */
  advanceTo(sent: number, total?: number): void;
  /** The body has given its next bytes, and it is the transport's turn. */
  onChunk?(): void;
  finish(): void;
}

/**
 * Gives a request whose body tells a watcher how it is being sent.
 * @param watcherFor Gets the size, or 0 if that is unknown, and whether a large body goes out of sight, as
 * by a browser's `fetch`. It is not called for a request that has no body.
 */
export async function watchUpload(
  request: HawserRequest,
  watcherFor: (size: number, isHidden: boolean) => UploadWatcher,
): Promise<HawserRequest> {
  const { headers } = request;
  let body = typeof request.body === 'function' ? await request.body(headers) : request.body;
  if (body == null) return { ...request, body };

  let watcher: UploadWatcher;
  if (isStream(body)) {
    // `Response` refuses a stream that is being read, or has been.
    if (FULL) checkUnsent(body);
    else new Response(body as ReadableStream);
    watcher = watcherFor(Number(headers['content-length']) || 0, false);
    body = metered(body, watcher);
  } else if (!FULL) {
    // A form counts as its values. Its exact size is known only to the browser, which tells `xhrTransport`.
    const { size } = new Blob(isFormData(body) ? [...body.values()] : [body as BlobPart]);
    watcher = watcherFor(size, isFormData(body) || size > STEP_BYTES);
  } else {
    const { blob, type } = toBlob(body);
    const isSmall = !!blob && blob.size <= STEP_BYTES;
    const isVisible = blob && !isSmall && readsBlobsAsStreams();
    watcher = watcherFor(blob?.size ?? 0, !isSmall && !isVisible);
    if (isVisible) {
      if (type) headers['content-type'] ??= type;
      // A blob may have a watcher already. Unlike a stream, it has a length and can follow a redirect.
      const open = isBlob(body) && body.stream ? body.stream.bind(body) : blob.stream.bind(blob);
      body = withStream(blob, () => metered(open(), watcher));
    }
  }
  // For a transport that counts by itself, as `xhrTransport` does.
  const { onUploadProgress: other } = request.options as Partial<TransportInit>;
  const onUploadProgress = (sent: number, total: number): void => {
    other?.(sent, total);
    watcher.advanceTo(sent, total);
    if (sent === total) watcher.finish();
    else watcher.onChunk?.();
  };
  return { ...request, body, options: { ...request.options, onUploadProgress } };
}

/** A body as a `Blob`. Its content type is returned separately, since a `Blob` would put that in lower case. */
function toBlob(body: SendableBody): { blob?: Blob; type?: string } {
  try {
    const { parts, type } = toParts(body);
    return { blob: new Blob(parts as BlobPart[]), type };
  } catch {
    // React Native can make no Blob of bytes or of its FormData. The size is then unknown.
    return {};
  }
}

const withStream = (blob: Blob, stream: () => ReadableStream): Blob =>
  Object.assign(blob, { stream });

/** Node's `fetch` reads a Blob through its `stream` method. A browser reads it out of our sight. */
function readsBlobsAsStreams(): boolean {
  let isCalled = false;
  new Response(withStream(new Blob(), () => ((isCalled = true), new Blob().stream())));
  return isCalled;
}

/** Counts a chunk as sent when the transport asks for the one after it. */
function metered(
  source: ReadableStream | AsyncIterable<unknown>,
  watcher: UploadWatcher,
): ReadableStream {
  // Taken only when the request goes out: until then the stream is the user's.
  let reader: StreamReader | undefined;
  const read = (): ReturnType<StreamReader['read']> => (reader ??= take(source)).read();
  const chunks = FULL ? bytesOf(read) : { next: read as () => Promise<IteratorResult<Uint8Array>> };
  let rest: Uint8Array = new Uint8Array();
  let sent = 0;
  return new ReadableStream(
    {
      async pull(controller) {
        watcher.advanceTo(sent);
        if (!rest.length) {
          const result = await chunks.next();
          if (result.done) {
            watcher.finish();
            return controller.close();
          }
          rest = result.value;
        }
        // Copied, as `fetch` reads ahead and a source may fill the same buffer again.
        const step = rest.slice(0, STEP_BYTES);
        rest = rest.subarray(STEP_BYTES);
        sent += step.length;
        watcher.onChunk?.();
        controller.enqueue(step);
      },
      cancel: () => reader?.cancel(),
    },
    { highWaterMark: 0 },
  );
}

function take(source: ReadableStream | AsyncIterable<unknown>): StreamReader {
  if (!FULL) return (source as ReadableStream).getReader();
  takeStream(source);
  return readerOf(source);
}
