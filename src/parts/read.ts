import { type Middleware, middlewareOf } from '../kernel/dispatch.js';
import { HTTPError } from '../kernel/errors.js';
import type { Parts } from '../kernel/parts.js';
import { throwIfAborted } from '../kernel/signals.js';
import type { CallInfo } from '../kernel/state.js';
import { readBytes, readErrorBody, wholeOf } from '../tools/reading.js';
import { bodyOf, withBody } from '../tools/responses.js';

/** What a middleware may declare, as members of the function. */
export interface MiddlewareTraits {
  /** Promises that it returns what `next` gives without a look at it, for the sake of `call.handOver`. */
  ignoresResponse?: boolean;
}

/** The body that middleware has read for each call's reader, until that takes it. */
const handedOver = new WeakMap<CallInfo, { response: Response; bytes: Uint8Array<ArrayBuffer> }>();

/**
 * Spares `retry()` a second `Response` for a body that it has read. Over Node's `fetch`, a small GET
 * with `retry()` is FIGURE slower without this.
 */
export function handOver(
  this: CallInfo,
  middleware: Middleware,
  response: Response,
  bytes: Uint8Array<ArrayBuffer>,
): Response {
  const chain: (Middleware & MiddlewareTraits)[] = middlewareOf(this);
  // By its innermost place, as one function may stand in two stages.
  const place = chain.lastIndexOf(middleware);
  const isLastToLook = place >= 0 && place === chain.findIndex((outer) => !outer.ignoresResponse);
  const fitsReader =
    this.buffering && this.accepts(response) && bytes.length <= this.settings.maxBytes;
  if (!isLastToLook || !fitsReader) return withBody(response, bytes);
  handedOver.set(this, { response, bytes });
  return response;
}

/** Reads up to `maxBytes`, and takes a body that has arrived whole without a stream. */
export const readBody: Parts['read'] = async (response, call) => {
  // A reader that comes after the headers finds the call over, and gets a fresh deadline.
  if (call.lifetime.isOver) call.start();
  const { request, lifetime, settings } = call;
  const { signal } = lifetime;
  const handed = handedOver.get(call);
  handedOver.delete(call);
  const isRead = handed?.response === response;
  const whole = isRead ? handed.bytes : wholeOf(response, settings.maxBytes);
  if (!whole) return readBytes(response, { ...request, signal }, settings.maxBytes);
  throwIfAborted(signal);
  // Taking the reader marks the body as used.
  if (!isRead) bodyOf(response)?.getReader();
  return whole;
};

/** Gives up on an error's body that is slow or huge. */
export const toHTTPError: Parts['error'] = async (refused, call) => {
  const { request } = call;
  const { response, data } = await readErrorBody(refused, call, (content) => content.data());
  return new HTTPError(request, response, data);
};
