import { isHostError } from '../hosts/errors.js';
import { discard, isStream, takeStream } from '../http/bodies.js';
import { isRedirect } from '../http/statuses.js';
import { checkResolved, completeUrl, parseUrl } from '../http/url.js';
import type { HawserRequest } from '../kernel/request.js';
import { throwIfAborted } from '../kernel/signals.js';
import type { CallInfo, CallState } from '../kernel/state.js';
import type { TransportInit } from '../kernel/transport.js';
import { networkError, normalize } from '../tools/requests.js';
import { abortable, abortableResponse } from '../tools/signals.js';
import { type CarefulState, historyOf } from './state.js';

/**
 * Hands a request to the transport. Whatever fails in there is a `NetworkError`, unless the request
 * itself was at fault.
 * @param passed The request as middleware passed it on, which errors show.
 * @param inspect Sees what the transport gives, before anything is read of it.
 */
export async function send(
  request: HawserRequest,
  call: CallState,
  passed = request,
  inspect?: (response: Response, call: CallInfo) => unknown,
): Promise<Response> {
  // Without addons, the request is as the verb made it.
  const hasAddons = call.settings.addons.length > 0;
  if (hasAddons) completeUrl(normalize(request));
  const { url, method, headers, options, signal } = request;
  const { transport } = call.settings;
  let { body } = request;
  if (typeof body === 'function') body = await abortable(body(headers), signal);
  throwIfAborted(signal);

  const init: TransportInit & { duplex?: 'half' } = { ...options, method, headers };
  if (signal) init.signal = signal;
  // Next.js gives a repeated GET its earlier answer, unless it has a signal.
  else if (call.sent || call.settings.isReplay) init.signal = new AbortController().signal;
  if (body != null) init.body = body as BodyInit;
  if (isStream(body)) {
    takeStream(body);
    init.duplex = 'half';
  }

  const { departures } = call as CarefulState;
  let response: Response;
  try {
    call.sent++;
    departures.begin(init);
    historyOf(call)?.noteRequest(passed);
    const pending = (transport ?? fetch)(url, init);
    // The call watches its own signal. Middleware may have set another, and must hear of an abort too.
    response = await (hasAddons ? abortableResponse(pending, signal) : pending);
  } catch (cause) {
    throwIfAborted(signal);
    if (isHostError(cause)) throw cause;
    // These throw for an invalid URL, which the errors below would quote.
    parseUrl(url);
    if (!transport || /\bURL\b/.test(String(cause))) checkResolved(url);
    // `fetch` rejects a bad option, or a GET with a body, just as it does a network failure. `new Request`
    // throws only for a bad request, which tells them apart. It gets no headers, as its error would quote
    // them.
    if (!transport) new Request(url, { ...options, method, body: body && '' });
    transport?.validate?.(url, init);
    const error = networkError(request, cause);
    departures.fail(init, error);
    throw error;
  }
  departures.answer();
  if (signal?.aborted) discard(response);
  inspect?.(response, call);
  // When a hedge races the first request, `call.request` must be the one that has been answered.
  if (passed.isHedge ?? call.request.isHedge) call.request = passed;
  historyOf(call)?.noteAnswer(passed, response);
  call.redirected ||= response.redirected || isRedirect(response.status);
  return response;
}
