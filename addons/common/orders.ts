// Where each stock addon stands within a stage, outermost first. Users' middleware has the order 0 by default.

/** Outside the user's own middleware, which then knows that it will see each redirect. */
export const REDIRECTS_ORDER = -10;

/** Outermost in the attempt stage, so that an attempt includes its token refresh. */
export const TIMING_ORDER = -10;

/** After the user's own middleware, which may yet change the URL. */
export const COOKIES_ORDER = 10;

/** After the user's own middleware, which may yet change the request. */
export const DEDUPE_ORDER = 10;

/** Inside `retry()`, which has the order 0, so that `afterResponse` sees each attempt. */
export const HOOKS_ORDER = 10;

/** Inside `dedupe()`, and after the user's own middleware, which may yet change the request. */
export const CACHE_ORDER = 20;

/** Behind `cookies()`, which has then chosen the cookies for this very hop. */
export const XSRF_ORDER = 20;

/** Inside `dedupe()` and `cache()`, and around `limit()`, `breaker()` and `telemetry()`. */
export const HEDGE_ORDER = 30;

/** Inside `cookies()` and `xsrf()`. Each hop of a redirect takes a slot. */
export const LIMIT_ORDER = 30;

/** In the network stage, behind the queue of `limit()`, so that it counts only what really goes out. */
export const PROGRESS_ORDER = 35;

/** Inside `dedupe()`, `cache()` and `hedge()`, which see one URL. Around `breaker()`, which sees each server. */
export const REPLICAS_ORDER = 35;

/** Behind the queue of `limit()`, so that only requests which really go out are counted. */
export const BREAKER_ORDER = 40;

/** Innermost in the retry stage, so that all other addons see one unbroken body. */
export const RESUME_ORDER = 50;

/** Behind `limit()` and `breaker()`, so that a span is a request that really went out. */
export const TELEMETRY_ORDER = 50;

/** Behind all other stock addons, so that nothing changes a signed request or keeps it waiting. */
export const SIGN_ORDER = 60;

/** Behind all that keeps a request waiting, during which the user may sign out. */
export const SESSION_ORDER = 62;

/** Behind the queue of `limit()` and the work of `sign()`, neither of which is the server's silence. */
export const IDLE_TIMEOUT_ORDER = 65;

/** Next to the transport, so that it counts what really goes out. */
export const REPLICA_HOPS_ORDER = 70;

/** Last in the `reuse` stage, so that it pauses once for all the hops of a redirect. */
export const DELAY_ORDER = 90;
