import { headerOf } from '../../src/hosts/headers.js';
import { unwatched } from '../../src/hosts/next.js';
import { TRANSIENT_STATUSES } from '../../src/http/statuses.js';
import type { Addon, Extensions, Middleware } from '../../src/index.js';
import { check, wait } from '../kit/index.js';
import { type Plan, sendWithRetries } from './loop.js';
import type { RetryOptions as AllOptions } from './policy.js';

/** Options of the `retry()` in `hawser/core`. */
export type RetryOptions<Context = unknown> = Pick<
  AllOptions<Context>,
  'limit' | 'methods' | 'statusCodes' | 'delay' | 'shouldRetry'
>;

/** The longest backoff, and the longest `Retry-After` that is worth it, in milliseconds. */
const MAX_BACKOFF = 30_000;
const MAX_RETRY_AFTER = 60_000;

/**
 * Repeats a request that failed for a temporary reason: a network error, or a status such as 503.
 * @param options The number of retries, or options.
 * @example api.addon(retry({ limit: 4 }))
 */
export function retry<Context = unknown>(
  options: number | RetryOptions<Context> = {},
): Addon<Extensions, Context> {
  const {
    limit = 2,
    methods = ['GET', 'HEAD', 'PUT', 'DELETE', 'OPTIONS', 'QUERY'],
    statusCodes = TRANSIENT_STATUSES,
    delay = (retryCount) => 300 * 2 ** (retryCount - 1),
    shouldRetry,
    ...others
  } = (typeof options === 'number' ? { limit: options } : options) as RetryOptions;
  for (const name in others) check(false, name, 'used with hawser, not hawser/core');

  const middleware: Middleware = (request, next, call) => {
    const plan: Plan = async (state) => {
      const { response, error, retryCount } = state;
      const { idempotent } = request.context;
      const isTransient = response
        ? statusCodes.includes(response.status)
        : error!.isPassing || error!.name === 'NetworkError';
      const isStream = (request.body as Partial<ReadableStream> | undefined)?.getReader;
      const hasTries = retryCount <= limit;
      if ((response?.ok && !isTransient) || !hasTries || idempotent === false || isStream) return;
      const isRepeatable = idempotent ?? methods.includes(request.method);
      if (!((await shouldRetry?.(state)) ?? (isTransient && isRepeatable))) return;

      // Seconds, or a date. Without either the wait is random, so that clients do not all come back at once.
      const asked = response && headerOf(response, 'retry-after');
      return unwatched(() => {
        const ms =
          (asked && (+asked * 1000 || Date.parse(asked) - Date.now())) ||
          Math.random() * Math.min(delay(retryCount), MAX_BACKOFF);
        return ms <= MAX_RETRY_AFTER && Date.now() + ms < call.deadline ? ms : undefined;
      });
    };
    return sendWithRetries(request, next, call, plan, async (ms) => {
      await wait(ms, request.signal);
      return { ...request, headers: { ...request.headers } };
    });
  };
  return { name: 'retry', middleware: { retry: middleware } };
}
