/** What every client is run with. Times are in milliseconds. */
export const SETTINGS = {
  seed: 1,
  calls: 20_000,
  /** Few enough that, on a busy machine, only a stall reaches the timeout. */
  callers: 50,
  failureRate: 0.2,
  /** Of each of the two stalls, against 38 for all other faults. */
  stallWeight: 1,
  /** In requests, so that a slow machine sees as many expiries as a fast one. */
  tokenLifetime: 2000,
  retries: 4,
  backoff: 10,
  attemptTimeout: 2000,
};

/** Four times the callers, half the time for an attempt, and 4% of requests stall. */
export const HARSH = { callers: 200, attemptTimeout: 1000, stallWeight: 5 };
