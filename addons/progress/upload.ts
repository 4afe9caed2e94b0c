import {
  check,
  type HawserRequest,
  isStream,
  type Next,
  type SendableBody,
} from '../../src/index.js';
import { utf8 } from '../http/binary-string.js';
import { toParts } from '../http/body-parts.js';
import { readerOf } from '../kit/core.js';
import { Meter, type ProgressListener } from './meter.js';

/** Progress moves in steps of at most this; a smaller body reports its start and end only. */
const STEP_BYTES = 64 * 1024;

// A stream that is sent twice gets the same wrapper, so that the core still sees it and refuses.
const wrappers = new WeakMap<object, ReadableStream>();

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
    meter = new Meter(listener, Number(headers['content-length']) || 0);
    if (!wrappers.has(body)) wrappers.set(body, metered(body, meter));
    body = wrappers.get(body);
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
  let rest: Uint8Array = new Uint8Array();
  let sent = 0;
  return new ReadableStream(
    {
      async pull(controller) {
        meter.advanceTo(sent);
        while (!rest.length) {
          const result = await (reader ??= readerOf(source)).read();
          if (result.done) {
            meter.finish();
            return controller.close();
          }
          rest = toBytes(result.value);
        }
        const step = rest.subarray(0, STEP_BYTES);
        rest = rest.subarray(STEP_BYTES);
        sent += step.length;
        controller.enqueue(step);
      },
      cancel: () => reader?.cancel(),
    },
    { highWaterMark: 0 },
  );
}

function toBytes(chunk: unknown): Uint8Array {
  if (typeof chunk === 'string') return utf8(chunk);
  if (ArrayBuffer.isView(chunk))
    return new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength);
  check('byteLength' in Object(chunk), 'Each chunk of a body', 'text or bytes');
  return new Uint8Array(chunk as ArrayBuffer);
}
