import type { Parts } from '../kernel/parts.js';
import { setWasSent } from '../tools/requests.js';
import { abortable, isCutByAbort } from '../tools/signals.js';
import { type CarefulState, historyOf } from './state.js';

/** Gives the error as the addons leave it. The caller can abort one of them that hangs. */
export const mapError: Parts['mapError'] = async (error, call) => {
  const { addons, signals } = call.settings;
  if (isCutByAbort(error, call.request)) error = error.cause;
  historyOf(call)?.turnTo(call.owns(error) ? error.request : undefined);
  if (call.owns(error)) setWasSent(error, (call as CarefulState).departures.mayHaveArrived);
  for (const addon of addons) {
    if (!addon.mapError || !call.owns(error)) continue;
    // Without the deadline: that is over, perhaps as this very error.
    error = await signals.reduce(abortable, addon.mapError(error, call));
  }
  return error;
};
