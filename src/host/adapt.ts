import { isFormData } from '../request/body-kinds.js';
import type { HawserRequest } from '../request/request.js';
import { signalOf } from '../signals.js';
import type { CallState } from '../state.js';
import type { TransportInit } from '../transport.js';
import { multipart } from './bodies/multipart.js';
import { signalForFetch } from './frameworks/jsdom.js';
import { hasPlainResponse } from './frameworks/native-response.js';
import { dropStaleFraming } from './framing.js';
import { takeOverRedirects } from './redirects/follow.js';
import { holdSignal, LazySignal, realSignal } from './signals.js';
import { isTimed, SILENCE_LIMIT } from './silence.js';

/** Fits what a transport is about to get to the runtime, the framework and the transport itself. */
export function adaptToHost(init: TransportInit, request: HawserRequest, call: CallState): void {
  const { transport, isReplay, timeout } = call.settings;
  const isGlobalFetch = !transport || transport === globalThis.fetch;
  if (!isGlobalFetch && !transport.sendsAsIs) encodeForm(init);
  dropStaleFraming(init.headers, init.body ?? undefined, transport);
  takeOverRedirects(init, request, transport);
  // Hidden from a mock, unless the timeout is so long that a wrapper which copies the options must pass it on.
  if (!isGlobalFetch && timeout !== undefined && !(isTimed in init))
    Object.defineProperty(init, isTimed, { value: true, enumerable: +timeout > SILENCE_LIMIT });

  // Next.js gives a repeated GET its earlier answer, unless it has a signal.
  const signal = signalOf(request) ?? (call.sent || isReplay ? new LazySignal() : undefined);
  if (!signal) return;
  if (transport) holdSignal(init, signal);
  else init.signal = signalForFetch(realSignal(signal)!);
}

/**
 * A `fetch` from a package, such as undici's, knows only its own `FormData`, and sends the global one as
 * "[object FormData]". Nothing shows that beforehand, and the transport may be a wrapper around it.
 */
function encodeForm(init: TransportInit): void {
  // React Native's forms name their files by a URI, which only its own `fetch` can read.
  if (!isFormData(init.body) || hasPlainResponse()) return;
  const { parts, type } = multipart(init.body);
  init.headers['content-type'] = type;
  init.body = new Blob(parts);
}
