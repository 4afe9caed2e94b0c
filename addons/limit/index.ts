import { mayStayPending } from '../../src/hosts/next.js';
import { serverWait } from '../../src/http/server-wait.js';
import type { Addon } from '../../src/index.js';
import {
  aCount,
  aNumber,
  check,
  checkOptions,
  MAX_DELAY,
  originOf,
  whenOver,
} from '../kit/index.js';
import { isLimiterError, isQueueFullError, LimiterError, QueueFullError } from './errors.js';
import { type Limiter, Quota } from './limiter.js';
import { Queue } from './queue.js';

export { isLimiterError, isQueueFullError, type Limiter, LimiterError, QueueFullError };

/** Options of `limit()`. Each limit is per origin, and times are in milliseconds. */
export interface LimitOptions {
  /** The most requests at once. No limit by default. */
  concurrency?: number | undefined;
  /** At most `limit` requests start in any span of `per`. No limit by default. */
  rate?: { limit: number; per: number } | undefined;
  /**
   * The most requests that may wait.
   * @default 10_000
   */
  maxQueue?: number | undefined;
  /**
   * The longest pause that a 429 can impose.
   * @default 60_000
   */
  maxPause?: number | undefined;
  /** A limiter from rate-limiter-flexible, for a quota that several processes share. */
  limiter?: Limiter | undefined;
  /**
   * How long the limiter may take to answer.
   * @default 2000
   */
  limiterTimeout?: number | undefined;
}

/** What `limit()` adds to the type of a client. */
export interface WithLimit {
  errors?: { QueueFullError: QueueFullError; LimiterError: LimiterError };
}

/** The type of `limit()`. */
export type LimitAddon = Addon<WithLimit>;

/** Inside `redirects()` and `cookies()`, so that each hop takes a slot. */
const ORDER = 30;

/** Past this many origins, the one that has been known longest and is idle is forgotten. */
const MAX_ORIGINS = 1000;

/**
 * Queues requests so that each origin gets no more than it can take.
 * @example api.addon(limit({ concurrency: 4, rate: { limit: 10, per: 1000 } }))
 */
export function limit(options: LimitOptions = {}): LimitAddon {
  const rules = {
    concurrency: Infinity,
    maxQueue: 10_000,
    maxPause: 60_000,
    limiterTimeout: 2000,
    ...checkOptions('limit', options, {
      concurrency: aCount(1),
      rate(value, name) {
        const { limit, per } = Object(value) as Record<string, unknown>;
        aNumber(1, 2 ** 24)(limit, `${name}.limit`);
        aCount()(limit, `${name}.limit`);
        aNumber(1, MAX_DELAY)(per, `${name}.per`);
      },
      maxQueue: aCount(),
      maxPause: aNumber(),
      limiter: (value, name) =>
        check(
          typeof (value as Partial<Limiter> | null)?.consume === 'function',
          name,
          'a rate limiter',
        ),
      limiterTimeout: aNumber(1, MAX_DELAY),
    }),
    rate: options.rate && { ...options.rate },
  };
  const quota = rules.limiter && new Quota(rules.limiter, rules.limiterTimeout);
  const queues = new Map<string, Queue>();

  function queueFor(origin: string): Queue {
    let queue = queues.get(origin);
    if (queue) return queue;
    for (const [known, { isIdle }] of queues) {
      if (queues.size < MAX_ORIGINS) break;
      if (isIdle) queues.delete(known);
    }
    queues.set(origin, (queue = new Queue(origin, { ...rules, quota })));
    return queue;
  }

  return {
    name: 'limit',
    order: ORDER,
    identity: '',
    middleware: {
      async network(request, next, call) {
        const queue = queueFor(originOf(request.url));
        const isUrgent = call.settings.addons.some((addon) => addon.isUrgent?.(request));
        const slot = await queue.enter(request, isUrgent);
        if (mayStayPending()) queue.release(slot);
        try {
          const response = await next(request);
          if (response.status === 429 || response.status === 403)
            queue.pause(Math.min(serverWait(response) ?? 0, rules.maxPause));
          return whenOver(response, request, call, () => queue.release(slot));
        } catch (error) {
          queue.release(slot);
          throw error;
        }
      },
    },
  };
}
