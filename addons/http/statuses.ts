/** The statuses by which a server says that it, and not the request, is at fault. */
export const SERVER_FAILURES: readonly number[] = [500, 502, 503, 504];

/** The statuses after which the same request may well succeed. */
export const PASSING_STATUSES: readonly number[] = [408, 429, 500, 502, 503, 504];
