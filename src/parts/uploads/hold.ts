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
 * Holds a request's stream, or those that its factory makes. A stream's failure aborts the request
 * from its innermost holder on, and the call's end closes what the factory made.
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
      // A server may answer while it is still reading, so an upload lives on with a raw response.
      // An iterator does not tell whether middleware is reading it.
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

/** Like `makeBody`, with the streams held while they wait in the stages after it. */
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
    check(!trial.headers.get('content-type'), 'A stream body', 'one fetch can send');
  }
  // In workerd a web stream may carry its length. Another transport may need the user's own kind of stream, or
  // the very one that they passed. One that says nothing of itself may wrap `fetch`, which never closes a stream.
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
