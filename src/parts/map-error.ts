import { isHawserError } from '../kernel/errors.js';
import type { Parts } from '../kernel/parts.js';
import { setWasSent } from '../tools/requests.js';
import { abortable, isCutByAbort } from '../tools/signals.js';
import { type CarefulState, historyOf } from './state.js';

/** Gives the error as the addons leave it. The caller can abort one of them that hangs. */
export const mapError: Parts['mapError'] = async (error, call) => {
  const { addons, signals } = call.settings;
  if (isCutByAbort(error, call.request)) error = error.cause;
  historyOf(call)?.turnTo(call.owns(error) ? error.request : undefined);
  // A replay counts as sent, since the call before it may have been. An error from another call, thrown in a
  // hook, must not say "never sent" of this one.
  const wasSent = !!call.settings.isReplay || (call as CarefulState).departures.mayHaveArrived;
  if (call.owns(error) || (wasSent && isHawserError(error))) setWasSent(error, wasSent);
  for (const addon of addons) {
    if (!addon.mapError || !call.owns(error)) continue;
    // Only the caller's signals apply. The deadline has ended, and may be the cause of this very error.
    error = await signals.reduce(abortable, addon.mapError(error, call));
  }
  return error;
};
