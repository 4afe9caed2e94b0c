import { HTTPError } from '../kernel/errors.js';
import type { Parts } from '../kernel/parts.js';
import { throwIfAborted } from '../kernel/signals.js';
import { readBytes, readErrorBody, wholeOf } from '../tools/reading.js';
import { bodyOf } from '../tools/responses.js';
import { type CarefulState, historyOf } from './state.js';

/** Reads up to `maxBytes`, and takes a body that has arrived whole without a stream. */
export const readBody: Parts['read'] = async (response, call) => {
  // A reader that comes after the headers finds the call over, and gets a fresh deadline.
  if (call.lifetime.isOver) call.start();
  const { request, lifetime, settings } = call;
  const { signal } = lifetime;
  const handed = (call as CarefulState).takeHandedOver(response);
  const whole = handed ?? wholeOf(response, settings.maxBytes);
  if (!whole) {
    const bytes = await readBytes(response, { ...request, signal }, settings.maxBytes);
    historyOf(call)?.turnTo(request);
    return bytes;
  }
  throwIfAborted(signal);
  // Taking the reader marks the body as used.
  if (!handed) bodyOf(response)?.getReader();
  return whole;
};

/** Gives up on an error's body that is slow or huge. */
export const toHTTPError: Parts['error'] = async (refused, call) => {
  const { request } = call;
  const { response, data } = await readErrorBody(refused, call, (content) => content.data());
  return new HTTPError(request, response, data);
};
