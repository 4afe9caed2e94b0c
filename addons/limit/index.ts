import { check, MAX_DELAY } from '../../src/check.js';
import type { Addon, HawserRequest } from '../../src/index.js';
import { originOf } from '../../src/request/url.js';
import { queueKeyOf } from '../common/queue-key.js';
import { mayStayPending } from '../common/next.js';
import { aBoolean, aCount, aFunction, aNumber, aString, checkOptions } from '../common/options.js';
import { LIMIT_ORDER } from '../common/orders.js';
import { serverWait } from '../common/server-wait.js';
import { whenOver } from '../kit/when-over.js';
import { whenBodyEnds } from './body-end.js';
import { isLimiterError, isQueueFullError, LimiterError, QueueFullError } from './errors.js';
import { type Limiter, quotaOf } from './limiter.js';
import { Queue } from './queue.js';

export { isLimiterError, isQueueFullError, type Limiter, LimiterError, QueueFullError };

/** Options of `limit()`. Each limit holds for each queue, and times are in milliseconds. */
export interface LimitOptions<Context = unknown> {
  /**
   * Names a request's queue, so that each tenant, say, has its own.
   * @default the origin
   */
  key?: ((request: HawserRequest<Context>) => string) | undefined;
  /** The most requests at once. No limit by default. */
  concurrency?: number | undefined;
  /**
   * Keeps a request's slot until its body has ended or is cancelled, also if you read it as a stream.
   * @default false
   */
  untilBodyEnds?: boolean | undefined;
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
export type LimitAddon<Context = unknown> = Addon<WithLimit, Context>;

/** The state of one queue. */
export interface QueueStats {
  key: string;
  running: number;
  waiting: number;
  /** For how many more milliseconds a 429 or the limiter holds it back; 0 if neither does. */
  pausedFor: number;
}

const statsKey = Symbol.for('hawser.limitStats');

/**
 * The state of each queue of a `limit()`.
 * @example for (const { key, waiting } of limitStats(limiting)) gauge.set({ key }, waiting);
 */
export function limitStats(addon: Pick<Addon, 'name'>): QueueStats[] {
  check(statsKey in Object(addon), 'The argument of limitStats', 'the result of limit()');
  return (addon as { [statsKey]: () => QueueStats[] })[statsKey]();
}

/** Past this many queues, the oldest that is idle is forgotten. Tenants come in greater numbers than origins. */
const MAX_ORIGINS = 1000;
const MAX_KEYS = 100_000;

/**
 * Queues requests so that each origin gets no more than it can take.
 * @example api.addon(limit({ concurrency: 4, rate: { limit: 10, per: 1000 } }))
 */
export function limit<Context = unknown>(options: LimitOptions<Context> = {}): LimitAddon<Context> {
  const rules = {
    concurrency: Infinity,
    maxQueue: 10_000,
    maxPause: 60_000,
    limiterTimeout: 2000,
    ...checkOptions('limit', options as LimitOptions, {
      key: aFunction,
      concurrency: aCount(1),
      untilBodyEnds: aBoolean,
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
  const quota = rules.limiter && quotaOf(rules.limiter, rules.limiterTimeout);
  const queueRules = { ...rules, quota };
  const queues = new Map<string, Queue>();

  const maxQueues = rules.key ? MAX_KEYS : MAX_ORIGINS;

  function queueFor(request: HawserRequest): Queue {
    const key = rules.key ? rules.key(request) : originOf(request.url);
    aString(key, 'The result of key');
    let queue = queues.get(key);
    if (queue) return queue;
    for (const [known, { isIdle }] of queues.size < maxQueues ? [] : queues) {
      if (isIdle) queues.delete(known);
      if (queues.size < maxQueues) break;
    }
    queues.set(key, (queue = new Queue(key, queueRules)));
    return queue;
  }

  const addon: LimitAddon = {
    name: 'limit',
    order: LIMIT_ORDER,
    identity: '',
    middleware: {
      async network(request, next, call) {
        const queue = queueFor(request);
        const isUrgent = call.settings.addons.some((addon) => addon.isUrgent?.(request));
        const slot = await queue.enter(request, isUrgent);
        if (mayStayPending()) queue.release(slot);
        try {
          const response = await next(request);
          if (response.status === 429 || response.status === 403)
            queue.pause(Math.min(serverWait(response) ?? 0, rules.maxPause));
          const release = (): void => queue.release(slot);
          return rules.untilBodyEnds && !call.buffering && call.accepts(response)
            ? whenBodyEnds(response, request, release)
            : whenOver(response, request, call, release);
        } catch (error) {
          queue.release(slot);
          throw error;
        }
      },
    },
  };
  const stats = (): QueueStats[] => [...queues].map(([key, queue]) => ({ key, ...queue.stats }));
  return Object.assign(addon, { [statsKey]: stats, [queueKeyOf]: rules.key });
}
