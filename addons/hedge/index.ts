import { MAX_DELAY } from '../../src/check.js';
import type { Addon, HawserRequest } from '../../src/index.js';
import { isStream } from '../../src/request/body-kinds.js';
import { originOf } from '../../src/request/url.js';
import { Budget } from '../common/budget.js';
import { mayOverlap } from '../common/idempotent.js';
import { aCount, aNumber, checkOptions } from '../common/options.js';
import { HEDGE_ORDER } from '../common/orders.js';
import { Latencies } from './latencies.js';
import { Race } from './race.js';

/** Options of `hedge()`. */
export interface HedgeOptions {
  /**
   * How long a request may go unanswered, in milliseconds. If `percentile` is set too, this applies until
   * there are enough answers for that.
   * @default by `percentile`
   */
  delay?: number | undefined;
  /**
   * Waits as long as this share of the origin's recent answers took: 95, or the same as 0.95.
   * @default 95
   */
  percentile?: number | undefined;
  /**
   * The most extra requests, as a share of the calls in the last 10 s.
   * @default 0.1
   */
  ratio?: number | undefined;
  /**
   * The extra requests that 10 s allow however few the calls.
   * @default 10
   */
  minimum?: number | undefined;
}

const mayHedge = (request: HawserRequest): boolean =>
  mayOverlap(request) && typeof request.body !== 'function' && !isStream(request.body);

/** The second request. It bypasses a browser's cache, or the browser would make it wait for the first. */
function copyOf(request: HawserRequest): HawserRequest {
  const isHeldBack = globalThis.location && request.options.cache !== 'only-if-cached';
  const options = isHeldBack ? { ...request.options, cache: 'no-store' as const } : request.options;
  return { ...request, options, isHedge: true };
}

/**
 * Races a second request against a slow one, takes the first good answer and cancels the other.
 * @example api.addon(hedge({ delay: 200 }))
 */
export function hedge(options: HedgeOptions = {}): Addon {
  const {
    delay,
    percentile = delay === undefined ? 95 : undefined,
    ...share
  } = checkOptions('hedge', options, {
    delay: aNumber(0, MAX_DELAY),
    percentile: aNumber(0.01, 100),
    ratio: aNumber(),
    minimum: aCount(),
  });
  const budget = new Budget(share);
  const latencies = percentile
    ? new Latencies(percentile < 1 ? percentile : percentile / 100)
    : undefined;

  return {
    name: 'hedge',
    order: HEDGE_ORDER,
    identity: '',
    middleware: {
      async reuse(request, next, call) {
        if (!mayHedge(request)) return next(request);
        // Retries must not earn more hedges.
        if (!request.attempt) budget.recordCall();
        const origin = originOf(request.url);
        const wait = latencies?.usualFor(origin) ?? delay;
        const startedAt = performance.now();
        const race = new Race(request, next, call);
        const sendSecond = (after: number): void => {
          if (request.signal?.aborted || !budget.take()) return;
          const second = copyOf(request);
          for (const addon of call.settings.addons)
            addon.onHedge?.({ request: second, delay: after }, call);
          race.enter(second);
        };
        const timer = wait === undefined ? undefined : setTimeout(sendSecond, wait, wait);
        try {
          const { response, isGood } = await race.result;
          // If the second won, the first would have taken at least this long.
          if (isGood) latencies?.record(origin, performance.now() - startedAt);
          return response;
        } finally {
          clearTimeout(timer);
        }
      },
    },
  };
}
