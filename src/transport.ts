import { abortable, ignore, throwIfAborted } from './abort.js';
import { isStream } from './body.js';
import { check } from './check.js';
import { NetworkError } from './errors.js';
import type { HawserRequest } from './request.js';
import { discard } from './response.js';

/** What a transport is given: options for `fetch`, with the headers as a record. */
export type TransportInit = RequestInit & { method: string; headers: Record<string, string> };

/** Anything shaped like `fetch`. */
export type Transport = (url: string, init: TransportInit) => Promise<Response>;

// A stream that is sent again would go out empty or partial, and the server would accept it.
const sentStreams = new WeakSet<object>();

/** Hands a request to the transport. Whatever fails in there is a `NetworkError`. */
export async function transmit(
  request: HawserRequest,
  transport: Transport | undefined,
): Promise<Response> {
  const { url, method, headers, signal } = request;
  let { body } = request;
  if (typeof body === 'function') body = await abortable(body(headers), signal);

  const init: TransportInit & { duplex?: 'half' } = { ...request.options, method, headers };
  if (signal) init.signal = signal;
  if (body != null) init.body = body as BodyInit;
  if (isStream(body)) {
    const isFresh = !sentStreams.has(body) && !(body as ReadableStream).locked;
    check(isFresh, 'A stream body', 'unread; pass a function that makes one to send it again');
    sentStreams.add(body);
    init.duplex = 'half';
    if (!transport) {
      // A `fetch` that does not know this kind of stream sends "[object ReadableStream]", as text.
      const alike = 'getReader' in body ? new ReadableStream() : (async function* () {})();
      const trial = new Request(url, { method, body: alike, duplex: 'half' } as RequestInit);
      check(!trial.headers.get('content-type'), 'A stream body', 'one fetch can send');
    }
  }

  let pending: Promise<Response> | undefined;
  try {
    pending = Promise.resolve((transport ?? fetch)(url, init));
    return await abortable(pending, signal);
  } catch (cause) {
    // A transport that ignores the signal may still answer.
    pending?.then(discard).catch(ignore);
    throwIfAborted(signal);
    // `fetch` rejects a bad option or method as it does a dead network; `Request` throws for those alone.
    if (!transport) new Request(url, { ...request.options, method });
    throw new NetworkError(request, cause);
  }
}
