/** What every client is run with. Times are in milliseconds. */
export const SETTINGS = {
  seed: 1,
  calls: 20_000,
  /** Few enough that, on a busy machine, only a stall reaches the timeout. */
  callers: 50,
  failureRate: 0.2,
  /** In requests, so that a slow machine sees as many expiries as a fast one. */
  tokenLifetime: 2000,
  retries: 4,
  backoff: 10,
  attemptTimeout: 2000,
};
