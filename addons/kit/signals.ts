import { MAX_DELAY } from '../../src/check.js';
import { isHostError } from '../../src/hosts/errors.js';
import { isHawserError } from '../../src/kernel/errors.js';
import type { HawserRequest } from '../../src/kernel/request.js';
import { abortable } from '../../src/kernel/signals.js';
import type { CallInfo } from '../../src/kernel/state.js';
import { isCutByAbort } from '../../src/tools/signals.js';

/** Waits, or rejects with the signal's reason as soon as it aborts. No timer is left behind. */
export function wait(ms: number, signal: AbortSignal | undefined): Promise<void> {
  let timer: ReturnType<typeof setTimeout>;
  const elapsed = new Promise<void>(
    (resolve) => (timer = setTimeout(resolve, Math.min(ms, MAX_DELAY))),
  );
  return abortable(elapsed, signal).finally(() => clearTimeout(timer));
}

/** In how many steps `within` waits. A stall of the event loop, however long, uses up only one. */
const STEPS = 4;

/**
 * Settles as `work` does, or rejects with what `tooSlow` gives after `ms`. The work is not cancelled.
 * An answer that arrived while the event loop was stalled still counts.
 */
export function within<T>(
  ms: number,
  work: T | PromiseLike<T>,
  tooSlow: () => unknown,
): Promise<T> {
  let timer: ReturnType<typeof setTimeout>;
  return new Promise<T>((resolve, reject) => {
    const step = (left: number): void => {
      const length = Math.min(left, Math.ceil(ms / STEPS));
      timer = setTimeout(() => (left > length ? step(left - length) : reject(tooSlow())), length);
    };
    step(ms);
    Promise.resolve(work).then(resolve, reject);
  }).finally(() => clearTimeout(timer));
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
