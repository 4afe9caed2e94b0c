import { type HawserRequest, isStream, type Next, type SendableBody } from '../../src/index.js';
import { toParts } from '../support/body-parts.js';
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
    const blob = toBlob(body);
    meter = new Meter(listener, blob?.size ?? 0);
    if (blob && blob.size > STEP_BYTES && readsBlobsAsStreams()) {
      if (blob.type) headers['content-type'] ??= blob.type;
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

function toBlob(body: SendableBody): Blob | undefined {
  try {
    const { parts, type } = toParts(body);
    return new Blob(parts as BlobPart[], { type });
  } catch {
    // React Native can make no Blob of bytes or of its FormData. The size is then unknown.
    return undefined;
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
  const chunks = iteratorOf(source);
  let rest: Uint8Array = new Uint8Array();
  let sent = 0;
  return new ReadableStream(
    {
      async pull(controller) {
        meter.advanceTo(sent);
        while (!rest.length) {
          const result = await chunks.next();
          if (result.done) {
            meter.finish();
            return controller.close();
          }
          const chunk = result.value as string | Uint8Array;
          rest = typeof chunk === 'string' ? new TextEncoder().encode(chunk) : chunk;
        }
        const step = rest.subarray(0, STEP_BYTES);
        rest = rest.subarray(STEP_BYTES);
        sent += step.length;
        controller.enqueue(step);
      },
      cancel: () => void chunks.return?.().catch(() => {}),
    },
    { highWaterMark: 0 },
  );
}

function iteratorOf(source: ReadableStream | AsyncIterable<unknown>): AsyncIterator<unknown> {
  if (!('getReader' in source)) return source[Symbol.asyncIterator]();
  const reader = source.getReader();
  return {
    next: () => reader.read(),
    return: () => reader.cancel().then(() => ({ done: true, value: undefined })),
  };
}
