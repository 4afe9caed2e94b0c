/** The statuses by which a server says that it, and not the request, is at fault. */
export const SERVER_FAILURES: readonly number[] = [500, 502, 503, 504];

/** The statuses after which the same request may well succeed. */
export const PASSING_STATUSES: readonly number[] = [408, 429, 500, 502, 503, 504];

/** The statuses that are passing only if they name a wait. GitHub answers a spent quota with 403. */
export const PASSING_WITH_WAIT: readonly number[] = [403, 413];
