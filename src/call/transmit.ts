import { isStream } from '../body/encode.js';
import { abortableResponse } from '../body/response.js';
import { check } from '../check.js';
import { parseUrl } from '../client/url.js';
import { NetworkError } from '../errors.js';
import type { TransportInit } from '../transport.js';
import { abortable, throwIfAborted } from './abort.js';
import type { HawserRequest } from './request.js';
import { type CallState, isRedirect } from './state.js';

// A stream that is sent again would go out empty or partial, and the server would accept it.
const sentStreams = new WeakSet<object>();

export function checkUnsent(stream: object): void {
  const isFresh = !sentStreams.has(stream) && !(stream as ReadableStream).locked;
  check(isFresh, 'A stream body', 'unread; pass a function that makes one to send it again');
}

export function takeStream(stream: object): void {
  checkUnsent(stream);
  sentStreams.add(stream);
}

/** Hands a request to the transport. Whatever fails in there is a `NetworkError`. */
export async function transmit(request: HawserRequest, call: CallState): Promise<Response> {
  if (call.chain.length) {
    // Middleware may have set a number.
    const { headers } = request;
    for (const name in headers)
      if (typeof headers[name] !== 'string') headers[name] = String(headers[name]);
  }
  const { url, method, headers, options, signal } = request;
  const { transport } = call.config;
  const passed = call.request;
  let { body } = request;
  if (typeof body === 'function') body = await abortable(body(headers), signal);
  throwIfAborted(signal);

  const init = Object.assign({} as TransportInit & { duplex?: 'half' }, options as object);
  init.method = method;
  init.headers = headers;
  if (signal) init.signal = signal;
  if (body != null) init.body = body as BodyInit;
  if (isStream(body)) {
    takeStream(body);
    init.duplex = 'half';
  }

  let response: Response;
  try {
    call.sent++;
    const pending = (transport ?? fetch)(url, init);
    response = await (transport?.obeysSignal ? pending : abortableResponse(pending, signal));
  } catch (cause) {
    throwIfAborted(signal);
    // Throws for an invalid URL, which the errors below would quote.
    parseUrl(url);
    // `fetch` rejects a bad option, or a GET with a body, as it does a dead network. `Request` throws
    // for those alone. It gets no headers, as its error would quote them.
    if (!transport) new Request(url, { ...options, method, body: body && '' });
    transport?.validate?.(url, init);
    throw new NetworkError(request, cause);
  }
  call.config.parts.checkResponse?.(response, call);
  // Of two that race, errors and logs are about the one that has been answered.
  if (passed.isHedge ?? call.request.isHedge) call.request = passed;
  call.redirected ||= response.redirected || isRedirect(response.status);
  return response;
}
