import { NetworkError } from '../../errors.js';
import { followRequest, Lifetime } from '../../lifetime.js';
import type { Next } from '../../middleware.js';
import type { SendableBody } from '../../request/body-kinds.js';
import type { HawserRequest } from '../../request/request.js';
import { discard } from '../../response/response.js';
import { abortable } from '../../signals.js';
import type { CallInfo, CallState } from '../../state.js';
import { lengthOfForm } from '../bodies/piped-form.js';
import { directBodyOf } from '../direct-body.js';
import { checkUnsent, takeStream } from './read.js';
import { endOf, type Upload, uploadOf } from './upload.js';

/**
 * Watches a request's stream, or each one that its body function makes. If a stream fails, the request is
 * aborted for all middleware further in. When the call ends, the streams that the function made are closed.
 */
export function holdUploads(request: HawserRequest, next: Next, call: CallInfo): Promise<Response> {
  const { body } = request;
  const isFactory = typeof body === 'function';
  const holding = new Lifetime();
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

  const signal = holding.lazySignal;
  const held = isFactory
    ? async (headers: Record<string, string>) => hold(await body(headers))
    : hold(body);
  return abortable(next({ ...request, body: held, signal: holding.signal }), signal, discard);
}

/** Starts to watch a stream that the user has passed, which is the call's from the verb on. */
export function watchPassedUpload(body: unknown): void {
  const upload = uploadOf(body);
  if (upload) upload.wasPassed = true;
}

/** The error for a request whose own stream has failed. */
export function uploadError(request: HawserRequest, cause: unknown): NetworkError {
  const error = new NetworkError(request, cause);
  const message = error.message.replace(
    'failed with a network error',
    'was given up: its body failed',
  );
  return Object.assign(error, { message, uploadFailed: true });
}

type Transmit = (request: HawserRequest, call: CallState) => Promise<Response>;

/** Sends a stream, or what a body function makes. The stream is held meanwhile, and closed afterwards. */
export const sendUpload = (
  request: HawserRequest,
  call: CallState,
  transmit: Transmit,
): Promise<Response> => holdUploads(request, (held) => sendHeld(held, call, transmit), call);

async function sendHeld(
  request: HawserRequest,
  call: CallState,
  transmit: Transmit,
): Promise<Response> {
  const given = request.body;
  const body = typeof given === 'function' ? await given(request.headers) : given;
  const upload = uploadOf(body);
  const length = await lengthOfForm(body);
  if (length) request.headers['content-length'] = String(length);
  const pending = transmit(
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
  { headers }: HawserRequest,
  call: CallInfo,
): SendableBody | undefined {
  const { stream } = upload;
  checkUnsent(stream);
  const isWebStream = 'getReader' in stream;
  const { transport } = call.settings;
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
