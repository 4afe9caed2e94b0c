import { toParts } from '../../src/http/body-parts.js';
import { bytesOf, readerOf } from '../../src/http/stream-body.js';
import type { HawserRequest, Next, SendableBody } from '../../src/index.js';
import { checkUnsent, isStream, takeStream } from '../kit/index.js';
import { Meter, type ProgressListener } from './meter.js';

/** Progress moves in steps of at most this; a smaller body reports its start and end only. */
const STEP_BYTES = 64 * 1024;

/** Sends a request, and reports on its body as the transport takes it. */
export async function meterUpload(
  request: HawserRequest,
  next: Next,
  listener: ProgressListener,
): Promise<Response> {
  const { headers, options } = request;
  let body = typeof request.body === 'function' ? await request.body(headers) : request.body;
  if (body == null) return next(request);

  let meter: Meter;
  if (isStream(body)) {
    checkUnsent(body);
    meter = new Meter(listener, Number(headers['content-length']) || 0);
    body = metered(body, meter);
  } else {
    const { blob, type } = toBlob(body);
    meter = new Meter(listener, blob?.size ?? 0);
    if (blob && blob.size > STEP_BYTES && readsBlobsAsStreams()) {
      if (type) headers['content-type'] ??= type;
      // Unlike a stream, a Blob has a length and can follow a redirect.
      body = withStream(blob, () => metered(Blob.prototype.stream.call(blob), meter));
    }
  }
  // For a transport that counts by itself, as `xhrTransport` does.
  options.onUploadProgress = (sent: number, total: number) => {
    meter.advanceTo(sent, total);
    if (sent === total) meter.finish();
  };
  const response = await next({ ...request, body });
  meter.finish();
  return response;
}

/** The type comes apart, as a Blob would put it in lower case. */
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
function metered(source: ReadableStream | AsyncIterable<unknown>, meter: Meter): ReadableStream {
  // Taken only when the request goes out: until then the stream is the user's.
  let reader: ReturnType<typeof readerOf> | undefined;
  const chunks = bytesOf(() => (reader ??= take(source)).read());
  let rest: Uint8Array = new Uint8Array();
  let sent = 0;
  return new ReadableStream(
    {
      async pull(controller) {
        meter.advanceTo(sent);
        if (!rest.length) {
          const result = await chunks.next();
          if (result.done) {
            meter.finish();
            return controller.close();
          }
          rest = result.value;
        }
        // Copied, as `fetch` reads ahead and a source may fill the same buffer again.
        const step = rest.slice(0, STEP_BYTES);
        rest = rest.subarray(STEP_BYTES);
        sent += step.length;
        controller.enqueue(step);
      },
      cancel: () => reader?.cancel(),
    },
    { highWaterMark: 0 },
  );
}

function take(source: ReadableStream | AsyncIterable<unknown>): ReturnType<typeof readerOf> {
  takeStream(source);
  return readerOf(source);
}
