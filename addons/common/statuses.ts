/** The statuses after which the same request may well succeed. */
export const TRANSIENT_STATUSES: readonly number[] = [408, 429, 500, 502, 503, 504];

/** Those, and the one that is transient if it names a wait. */
export const RETRIED_STATUSES: readonly number[] = [408, 413, 429, 500, 502, 503, 504];

/** Whether a server says that it, and not the request or its sender, is at fault for now. */
export const isServerFailure = (status: number): boolean =>
  status >= 500 && TRANSIENT_STATUSES.includes(status);

/**
 * Whether the same request may well succeed later. A 413 is transient only if it names a wait, and a
 * 403 that names one counts as a 429: GitHub answers a spent quota so.
 * @param listed In place of the usual statuses and 413.
 */
export function isTransient(
  status: number,
  namesWait: boolean,
  listed = RETRIED_STATUSES,
): boolean {
  if (status === 403 && namesWait && listed.includes(429)) return true;
  return listed.includes(status) && (status !== 413 || namesWait);
}
