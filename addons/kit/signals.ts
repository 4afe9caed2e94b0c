import { MAX_DELAY } from '../../src/check.js';
import { isCutByAbort, isHostError } from '../../src/errors.js';
import { type CallInfo, type HawserRequest, isHawserError } from '../../src/index.js';
import { abortable, type Signal } from '../../src/signals.js';

/** Waits, or rejects with the signal's reason as soon as it aborts. No timer is left behind. */
export function wait(ms: number, signal: Signal | undefined): Promise<void> {
  let timer: ReturnType<typeof setTimeout>;
  const elapsed = new Promise<void>(
    (resolve) => (timer = setTimeout(resolve, Math.min(ms, MAX_DELAY))),
  );
  return abortable(elapsed, signal).finally(() => clearTimeout(timer));
}

/** Whether a request ended because its callers gave it up, which is no failure of anyone's. */
export function isAbort(error: unknown, { signal }: HawserRequest, call: CallInfo): boolean {
  // React Native's signals keep no reason.
  const isReason = (from: AbortSignal): boolean =>
    from.aborted && (!('reason' in from) || from.reason === error);
  if (isCutByAbort(error, call.request) || isHostError(error)) return true;
  // A shared request is aborted by the last of its callers, who may not be the one whose call this is.
  return (
    call.settings.signals.some(isReason) || (!!signal && isReason(signal) && !isHawserError(error))
  );
}
