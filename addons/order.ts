/**
 * The place of each stock addon inside its stage: a lower number is further out. An addon that is
 * not listed, and middleware from `.use()`, has 0. Those that are written on the public API alone
 * hold their own: `xsrf` 20, `hedge` 30 and `sign` 60.
 */
export const ORDER = {
  // The retry stage. Inside `retry()`, so that `afterResponse` sees each attempt.
  hooks: 10,
  // Also in the network stage, where it is behind the queue and counts only what really goes out.
  progress: 35,
  // Innermost, so that all the others see one unbroken body.
  resume: 50,

  // The attempt stage. Outermost, so that an attempt includes its token refresh.
  timing: -10,

  // The reuse stage. After the user's own middleware, which may yet change the request.
  dedupe: 10,
  cache: 20,

  // The network stage. Each hop of a redirect is a request of its own to all that follows.
  delay: -20,
  redirects: -10,
  // Also in the attempt stage. After the user's own middleware, which may yet change the URL.
  cookies: 10,
  limit: 30,
  // Behind the queue, where only requests that really go out are counted.
  breaker: 40,
  telemetry: 50,
} as const;
