import { check } from '../../check.js';
import { checkUnsent, isStream, type SendableBody, takeStream } from '../../http/bodies.js';
import type { Middleware, Next } from '../../kernel/dispatch.js';
import type { Parts } from '../../kernel/parts.js';
import type { HawserRequest } from '../../kernel/request.js';
import type { CallInfo, CallState } from '../../kernel/state.js';
import { followRequest, Lifetime } from '../../tools/lifetimes.js';
import { uploadError } from '../../tools/requests.js';
import { directBodyOf } from '../../tools/responses.js';
import { abortableResponse } from '../../tools/signals.js';
import { lengthOfForm } from '../bodies/piped-form.js';
import { makeBody } from '../chain.js';
import { endOf, type Upload, uploadOf } from './upload.js';

/**
 * Watches a request's stream, or each one that its body function makes. If a stream fails, the request is
 * aborted for all middleware further in. When the call ends, the streams that the function made are closed.
 */
export function holdUploads(request: HawserRequest, next: Next, call: CallInfo): Promise<Response> {
  const { body } = request;
  const isFactory = typeof body === 'function';
  const holding = new Lifetime([undefined]);
  followRequest(holding, request, call);
  const fail = (cause: unknown): void => holding.abort(uploadError(call.request, cause));

  function hold(stream: SendableBody | undefined): SendableBody | undefined {
    const upload = uploadOf(stream);
    if (!upload) return stream;
    upload.onFailure = fail;
    if (upload.failure) fail(upload.failure.cause);
    call.lifetime.onEnd((unread) => {
      // A server may answer while it is still reading, so the upload goes on if the caller is left to read
      // the response. An iterator does not tell whether it is being read, so in that case it stays open too.
      if (unread && upload.isInUse) return;
      upload.onFailure = undefined;
      if (isFactory && !(unread && upload.stream.next)) upload.close();
    });
    return stream;
  }

  const { signal } = holding;
  const held = isFactory
    ? async (headers: Record<string, string>) => hold(await body(headers))
    : hold(body);
  return abortableResponse(next({ ...request, body: held, signal }), signal);
}

/** Like `makeBody`, and watches the streams that it makes while they wait in later stages. */
export const makeHeldBody: Middleware = (request, next, call) =>
  typeof request.body === 'function'
    ? holdUploads(request, async (held) => makeBody(held, next), call)
    : next(request);

/** Starts to watch a stream that the user has passed, which is the call's from the verb on. */
export function watchPassedUpload({ body }: HawserRequest): void {
  const upload = uploadOf(body);
  if (upload) upload.wasPassed = true;
}

/** Puts `holdUploads` before the middleware of a call whose body is a stream. */
export const holdingUploads =
  (chainOf: Parts['middleware']): Parts['middleware'] =>
  (call) =>
    isStream(call.request.body) ? [holdUploads, ...chainOf(call)] : chainOf(call);

/** Sends a stream or a factory's body by `sendMade`, and closes the stream afterwards. */
export async function sendUpload(
  request: HawserRequest,
  call: CallState,
  sendMade: Parts['send'],
): Promise<Response> {
  const given = request.body;
  const body = typeof given === 'function' ? await given(request.headers) : given;
  const upload = uploadOf(body);
  const length = await lengthOfForm(body);
  if (length) request.headers['content-length'] = String(length);
  const pending = sendMade(
    { ...request, body: (upload && relayOf(upload, request, call)) ?? body },
    call,
  );
  if (upload) {
    // A stream that was never read stays the user's, and so does a server's incoming request.
    const close = (): unknown =>
      (body !== given || (upload.isInUse && !upload.stream.socket)) && upload.close();
    pending.then((response) => closeAfter(response, call, close)).catch(close);
  }
  return pending;
}

/** `fetch` goes on reading an upload that the server has stopped listening to. */
function closeAfter(response: Response, call: CallInfo, close: () => unknown): void {
  const { status } = response;
  call.lifetime.onEnd((unread) => unread?.status === status || close());
  if (directBodyOf(response)) return;
  if (response.body) endOf(response.body)?.then(close, close);
  else close();
}

/** What to send in place of a stream that cannot be watched or closed from outside. */
function relayOf(
  upload: Upload,
  { url, method, headers }: HawserRequest,
  call: CallInfo,
): SendableBody | undefined {
  const { stream } = upload;
  checkUnsent(stream);
  const isWebStream = 'getReader' in stream;
  const { transport } = call.settings;
  if (!transport) {
    // A `fetch` that does not know this kind of stream sends "[object ReadableStream]", as text.
    const alike = isWebStream ? new ReadableStream() : (async function* () {})();
    const trial = new Request(url, { method, body: alike, duplex: 'half' } as RequestInit);
    check(
      !trial.headers.get('content-type'),
      'A stream body',
      'one fetch can send in this runtime; use a Blob',
    );
  }
  // Some streams must not be wrapped. In workerd a web stream may carry its length, and a custom transport
  // may need the very stream that the user passed. But a body function's stream is wrapped for a transport
  // that is not `sendsAsIs`: that may call `fetch`, which never closes a stream.
  const goesAsItIs = isWebStream
    ? 'FixedLengthStream' in globalThis ||
      (!!transport && (upload.wasPassed || transport.sendsAsIs))
    : !!transport && 'on' in stream;
  if (goesAsItIs) return undefined;
  takeStream(stream);
  const chunks = upload.relay(headers['content-length']);
  if (!isWebStream) return chunks;
  const pull = async (controller: ReadableStreamDefaultController): Promise<void> => {
    const { value } = (await chunks.next()) as { value?: Uint8Array };
    if (value) controller.enqueue(value);
    else controller.close();
  };
  return new ReadableStream({ pull, cancel: () => upload.close() }, { highWaterMark: 0 });
}
