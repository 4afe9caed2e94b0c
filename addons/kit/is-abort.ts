import { type CallInfo, type HawserRequest, isHawserError } from '../../src/index.js';
import { isCutByAbort } from './core.js';

/** Whether a request ended because its callers gave it up, which is no failure of anyone's. */
export function isAbort(error: unknown, { signal }: HawserRequest, call: CallInfo): boolean {
  // React Native's signals keep no reason.
  const isReason = (from: AbortSignal): boolean =>
    from.aborted && (!('reason' in from) || from.reason === error);
  if (isCutByAbort(error, call.request)) return true;
  // A shared request is aborted by the last of its callers, who may not be the one whose call this is.
  return (
    call.settings.signals.some(isReason) || (!!signal && isReason(signal) && !isHawserError(error))
  );
}
