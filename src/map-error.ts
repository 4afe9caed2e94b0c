import { isCutByAbort, isHawserError, setWasSent } from './errors.js';
import { FULL } from './host/build.js';
import { dropOwnFrames, explainSilence } from './host/failures.js';
import { abortable } from './signals.js';
import type { CallState } from './state.js';

/** Completes a call's failure, lets the addons see it, and gives the error to go on with. */
export async function mapError(error: unknown, call: CallState): Promise<unknown> {
  const { addons, signals, isReplay } = call.settings;
  if (isCutByAbort(error, call.request)) error = error.cause;
  // A replay counts as sent, since the call before it may have been.
  const wasSent = isReplay ?? (FULL ? call.tracker!.mayHaveArrived : call.sent > 0);
  if (call.owns(error)) {
    setWasSent(error, wasSent);
    error.attempts = Math.max(error.attempts, call.attempts);
    if (FULL) explainSilence(error, call);
    // The error may have been made by a timer or a socket. A stack that is taken here names those who await the call.
    Error.captureStackTrace?.(error);
    if (FULL) dropOwnFrames(error);
  } else if (wasSent && isHawserError(error)) {
    // An error from another call, thrown in a hook, must not say "never sent" of this one.
    setWasSent(error, true);
  }
  for (const addon of addons) {
    if (!addon.mapError || !call.owns(error)) continue;
    // Only the caller's signals apply. The deadline has ended, and may be the cause of this very error.
    error = await signals.reduce(
      (work, signal) => abortable(work, signal),
      addon.mapError(error, call),
    );
  }
  return error;
}
