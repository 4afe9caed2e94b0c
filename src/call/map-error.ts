import { abortable } from './abort.js';
import { isCutByAbort } from './cut-by-abort.js';
import type { CallState } from './state.js';

/** Gives the error as the addons leave it, or what one of them threw. */
export async function mapError(error: unknown, call: CallState): Promise<unknown> {
  const { addons, signals } = call.settings;
  if (isCutByAbort(error, call.request)) error = error.cause;
  try {
    for (const addon of addons) {
      if (addon.mapError && call.owns(error)) {
        // The deadline is over, perhaps as this very error; the caller can still abort.
        error = await signals.reduce(abortable, addon.mapError(error, call));
      }
    }
    return error;
  } catch (thrown) {
    return thrown;
  }
}
