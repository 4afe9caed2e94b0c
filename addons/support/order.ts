/**
 * The place of each stock addon inside its stage: a lower number is further out. An addon that is
 * not listed, and middleware from `.use()`, has 0.
 */
export const ORDER = {
  // The retry stage. Inside `retry()`, so that `afterResponse` sees each attempt.
  hooks: 10,

  // The reuse stage. After the user's own middleware, which may yet change the request.
  dedupe: 10,

  // The network stage. Each hop of a redirect is a request of its own to all that follows.
  delay: -20,
  redirects: -10,
  limit: 30,
  // Behind the queue, where only requests that really go out are counted.
  breaker: 40,
} as const;
