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

/** While a limiter is silent, it is asked again after this many timeouts. */
const REST = 5;

/** A limiter that answers in time, or fails. */
export class Quota {
  readonly #limiter: Limiter & { insuranceLimiter?: Limiter };
  readonly #timeout: number;
  /** When the limiter was last asked, and when it was first asked since its last answer. */
  #askedAt = 0;
  #silentSince: number | undefined;

  constructor(limiter: Limiter, timeout: number) {
    this.#limiter = limiter;
    this.#timeout = timeout;
  }

  /** The library turns to its `insuranceLimiter` when the store fails, but not when it is silent. That is done here. */
  async consume(key: string, signal: AbortSignal): Promise<unknown> {
    const limiter = this.#limiter;
    const insurance = limiter.insuranceLimiter;
    const now = performance.now();
    if (insurance && now - (this.#silentSince ?? now) >= this.#timeoutOf(limiter)) {
      // No call waits for this answer, which only shows that the store is back.
      if (now - this.#askedAt >= REST * this.#timeout) void this.#ask(key);
      return this.#inTime(insurance, consume(insurance, key), signal);
    }
    let hasAnswered = false;
    const asked = this.#ask(key).finally(() => (hasAnswered = true));
    try {
      return await this.#inTime(limiter, asked, signal);
    } catch (error) {
      if (hasAnswered || signal.aborted || !insurance) throw error;
      return this.#inTime(insurance, consume(insurance, key), signal);
    }
  }

  #ask(key: string): Promise<unknown> {
    this.#askedAt = performance.now();
    this.#silentSince ??= this.#askedAt;
    const asked = consume(this.#limiter, key);
    const onAnswer = (): void => (this.#silentSince = undefined);
    asked.then(onAnswer, onAnswer);
    return asked;
  }

  #timeoutOf(limiter: Limiter): number {
    return Math.min(this.#timeout + longestHold(limiter), MAX_DELAY);
  }

  #inTime(limiter: Limiter, asked: Promise<unknown>, signal: AbortSignal): Promise<unknown> {
    const timeout = this.#timeoutOf(limiter);
    return within(timeout, abortable(asked, signal), () => new Error(`No answer in ${timeout} ms`));
  }
}

const consume = async (limiter: Limiter, key: string): Promise<unknown> => limiter.consume(key);
