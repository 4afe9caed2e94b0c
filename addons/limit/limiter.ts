import { MAX_DELAY } from '../../src/check.js';
import { abortable } from '../../src/signals.js';
import { within } from '../common/within.js';

/** A limiter from rate-limiter-flexible, or anything like one. */
export interface Limiter {
  /** Resolves if a request may go. Rejects with `{ msBeforeNext }` if not, or with an error. */
  consume(key: string): PromiseLike<unknown>;
}

/**
 * The wait that a refusal names; `undefined` for a failure. A `RateLimiterUnion` refuses with one wait for
 * each of its limiters.
 */
export function waitOf(refusal: unknown): number | undefined {
  const members: unknown[] =
    'msBeforeNext' in Object(refusal) ? [refusal] : Object.values(Object(refusal) as object);
  const waits = members.map(
    (member) => (member as { msBeforeNext?: unknown } | undefined)?.msBeforeNext,
  );
  return waits.length && waits.every((wait) => typeof wait === 'number')
    ? Math.max(...waits)
    : undefined;
}

interface EvenLimiter {
  execEvenly?: boolean;
  execEvenlyMinDelayMs?: number;
  points?: number;
  /** In seconds. */
  duration?: number;
}

/**
 * How long a healthy limiter may hold back a grant, in milliseconds. With `execEvenly` it spaces
 * requests by answering late, and so does a union, burst or insurance that has such a member.
 */
function longestHold(limiter: Limiter): number {
  const members = [limiter, ...Object.values<unknown>(limiter as never).flat()] as (
    EvenLimiter | undefined
  )[];
  const holds = members.map((member) => {
    const { duration = 0, points = 0, execEvenlyMinDelayMs = 0 } = member?.execEvenly ? member : {};
    return Math.max(duration * 1000, points * execEvenlyMinDelayMs);
  });
  return Math.max(...holds);
}

/** Asks a limiter for one point, and fails if it does not answer in time. */
export type Quota = (key: string, signal: AbortSignal) => Promise<unknown>;

export const quotaOf =
  (limiter: Limiter, limiterTimeout: number): Quota =>
  async (key, signal) => {
    const timeout = Math.min(limiterTimeout + longestHold(limiter), MAX_DELAY);
    const asked = abortable(limiter.consume(key), signal);
    return within(timeout, asked, () => new Error(`No answer in ${timeout} ms`));
  };
