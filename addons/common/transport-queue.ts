import type { CallInfo, HawserRequest } from '../../src/index.js';

/** The key, among a request's options, of a function that hears when it waits for a free connection. */
export const onQueue: unique symbol = /* @__PURE__ */ Symbol.for('hawser.onQueue');

export interface Queueing {
  [onQueue]?: (isQueued: boolean) => boolean | void;
}

/**
 * Tells `listener` when the transport holds a request back because all its connections are busy, and when it
 * lets the request go. That wait says nothing of the server.
 * @param listener Gives `true` to withdraw the request, which then fails unsent with the code `WITHDRAWN`.
 */
export function watchQueue(
  request: HawserRequest,
  call: CallInfo,
  listener: (isQueued: boolean) => boolean | void,
): void {
  if (!call.settings.transport) return;
  const options = request.options as Queueing;
  const other = options[onQueue];
  options[onQueue] = (isQueued) => [other?.(isQueued), listener(isQueued)].includes(true);
}
