import { check } from './check.js';
import { networkFailure } from './errors.js';
import { adaptToHost } from './host/adapt.js';
import { FULL } from './host/build.js';
import { checkResponse } from './host/checks.js';
import { guardHttp2 } from './host/fetch-http2.js';
import { refuseAgent } from './host/ignored-options.js';
import { sendUpload } from './host/uploads/hold.js';
import { takeStream } from './host/uploads/read.js';
import { isStream } from './request/body-kinds.js';
import type { HawserRequest } from './request/request.js';
import { completeUrl, parseUrl } from './request/url.js';
import { discard } from './response/response.js';
import { isRedirect } from './response/status.js';
import { abortable, signalOf, throwIfAborted } from './signals.js';
import type { CallState } from './state.js';
import type { Transport, TransportInit } from './transport.js';

/** Completes a request's URL, and throws if nothing could send the request. */
export function checkRequest(request: HawserRequest, transport: Transport | undefined): void {
  const { method, body } = request;
  const isBodiless = method === 'HEAD' || (method === 'GET' && !(FULL && transport?.sendsGetBody));
  if (body != null && isBodiless)
    throw new TypeError(`A ${method} must not have a body; use POST or QUERY`);
  if (FULL && (!transport || transport === globalThis.fetch))
    refuseAgent(request.options, 'Bun' in globalThis);
  completeUrl(request, transport);
}

/** The end of the chain. */
export function send(request: HawserRequest, call: CallState): Promise<Response> {
  // Middleware may have changed anything.
  checkRequest(request, call.settings.transport);
  const isUpload = FULL && (typeof request.body === 'function' || isStream(request.body));
  return isUpload ? sendUpload(request, call, transmit) : transmit(request, call);
}

/** A `fetch` that does not know this kind of stream would send "[object ReadableStream]", as text. */
function checkStream(stream: object, { url, method }: HawserRequest): void {
  // Node's `Request` would begin to read it. A browser's only refuses one that has been read.
  const body = !FULL
    ? stream
    : 'getReader' in stream
      ? new ReadableStream()
      : (async function* () {})();
  const trial = new Request(url, { method, body, duplex: 'half' } as RequestInit);
  check(
    !trial.headers.get('content-type'),
    'A stream body',
    FULL ? 'one fetch can send in this runtime; use a Blob' : 'a Blob here',
  );
}

/**
 * Hands a request to the transport. Whatever fails in there is a `NetworkError`, unless the request
 * itself was at fault.
 */
async function transmit(request: HawserRequest, call: CallState): Promise<Response> {
  const { url, method, headers, options } = request;
  const { transport, addons } = call.settings;
  const signal = signalOf(request);
  let { body } = request;
  if (typeof body === 'function') body = await abortable(body(headers), signal);
  throwIfAborted(signal);

  const init: TransportInit & { duplex?: 'half' } = { ...options, method, headers };
  if (body != null) init.body = body as BodyInit;
  if (isStream(body)) {
    if (FULL) takeStream(body);
    if (!FULL || !transport || transport === globalThis.fetch) checkStream(body, request);
    init.duplex = 'half';
  }
  if (FULL) adaptToHost(init, request, call);
  else if (signal) init.signal = signal as AbortSignal;

  let response: Response;
  try {
    call.sent++;
    if (FULL) call.tracker!.begin(init);
    const pending = FULL
      ? guardHttp2(transport ?? fetch, url, init)
      : (transport ?? fetch)(url, init);
    // The call watches its own signal. Middleware may have set another, and must hear of an abort too.
    response = await (!FULL || addons.length ? abortable(pending, signal, discard) : pending);
  } catch (cause) {
    throwIfAborted(signal);
    // This throws for an invalid URL, which the errors below would quote.
    if (FULL) parseUrl(url);
    // `fetch` rejects a bad option just as it does a network failure. `new Request` throws only for a bad
    // request, which tells them apart. It gets no headers, as its error would quote them.
    if (!transport) new Request(url, { ...options, method, body: body && '' });
    transport?.validate?.(url, init);
    const error = networkFailure(request, cause);
    if (FULL) call.tracker!.fail(init, error);
    throw error;
  }
  if (FULL) call.tracker!.answer();
  if (FULL) checkResponse(response, call);
  // Of several that are in flight, errors and logs are about the one that has been answered.
  call.request = request;
  call.redirected ||= response.redirected;
  if (FULL) {
    call.hidRedirect ||= response.redirected;
    call.redirected ||= isRedirect(response.status);
  }
  return response;
}
