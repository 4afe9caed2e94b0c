import { MAX_DELAY } from '../../src/check.js';
import { isWorkerd } from '../../src/host/frameworks/workerd.js';
import type { HawserRequest } from '../../src/index.js';
import { Lifetime } from '../../src/lifetime.js';
import { onAbort, signalOf } from '../../src/signals.js';
import { Fifo } from '../common/fifo.js';
import { Heartbeat, keepAlive } from '../common/workerd.js';
import { LimiterError, QueueFullError } from './errors.js';
import { type Quota, waitOf } from './limiter.js';

export interface QueueRules {
  concurrency: number;
  rate?: { limit: number; per: number } | undefined;
  maxQueue: number;
  quota?: Quota | undefined;
}

interface Waiter {
  request: HawserRequest;
  slot: Heartbeat;
  admit(): void;
  refuse(error: unknown): void;
}

/** How soon to ask again if the limiter refuses without saying for how long. */
const POLL_INTERVAL = 1000;

/** The requests under one key: those that are out, and those that wait, first in, first out. */
export class Queue {
  readonly #key: string;
  readonly #rules: QueueRules;
  readonly #waiting = new Fifo<Waiter>();
  /** When the last `rate.limit` requests left, as a ring; `#oldest` points at the earliest. */
  readonly #starts: number[] = [];
  #oldest = 0;
  /** The slots of the requests that are out. */
  readonly #running = new Set<Heartbeat>();
  #pausedUntil = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;
  /** Set while the limiter is being asked. Aborting it gives up on the answer. */
  #asking: { lifetime: Lifetime; heartbeat: Heartbeat } | undefined;

  constructor(key: string, rules: QueueRules) {
    this.#key = key;
    this.#rules = rules;
  }

  get isIdle(): boolean {
    return !this.#running.size && !this.#waiting.size;
  }

  get stats(): { running: number; waiting: number; pausedFor: number } {
    const pausedFor = Math.max(0, Math.ceil(this.#pausedUntil - performance.now()));
    return { running: this.#running.size, waiting: this.#waiting.size, pausedFor };
  }

  /**
   * Resolves when the request may go. The caller must then `release` the slot.
   * @param isUrgent Whether the calls in line are waiting for it, as for a new token.
   */
  enter(request: HawserRequest, isUrgent: boolean): Promise<Heartbeat> {
    return new Promise((resolve, reject) => {
      const slot = new Heartbeat();
      const stopLooking = keepAlive(() => this.#reclaim());
      const leave = (): void => {
        leaveLine();
        unlink();
        stopLooking();
        if (this.#waiting.size) return;
        clearTimeout(this.#timer);
        if (this.#asking) this.#asking.lifetime.abort('Nobody is waiting');
      };
      const waiter: Waiter = {
        request,
        slot,
        admit() {
          leave();
          resolve(slot);
        },
        refuse(error) {
          leave();
          slot.end();
          reject(error);
        },
      };
      // The signal is not aborted yet: middleware is never run with one that is.
      const unlink = onAbort(signalOf(request), (reason) => waiter.refuse(reason));
      const leaveLine = isUrgent ? this.#waiting.unshift(waiter) : this.#waiting.push(waiter);
      if (isWorkerd()) this.#reclaim();
      else this.#advance();
      // The request that the limiter is being asked about does not count as waiting.
      if (!isUrgent && this.#waiting.size - (this.#asking ? 1 : 0) > this.#rules.maxQueue) {
        waiter.refuse(new QueueFullError(request, this.#rules.maxQueue));
      }
    });
  }

  release(slot: Heartbeat): void {
    slot.end();
    this.#running.delete(slot);
    // On workerd the incoming request is about to end, which would drop a question to the limiter. A waiting
    // request asks instead.
    if (!(this.#rules.quota && isWorkerd())) this.#advance();
  }

  /**
   * On workerd a request may vanish with its slot, or while it asks the limiter. So the requests that wait
   * check for that, and free what it held.
   */
  #reclaim(): void {
    for (const slot of this.#running) if (slot.hasStopped) this.#running.delete(slot);
    if (this.#asking?.heartbeat.hasStopped) this.#asking = undefined;
    this.#advance();
  }

  pause(ms: number): void {
    this.#pausedUntil = Math.max(this.#pausedUntil, performance.now() + ms);
  }

  /** Admits as many as the limits allow, and sets the one timer if time alone holds back the next. */
  #advance(isGranted = false): void {
    const { concurrency, rate, quota } = this.#rules;
    clearTimeout(this.#timer);
    for (let waiter; (waiter = this.#waiting.first);) {
      if (this.#asking || this.#running.size >= concurrency) return;
      const now = performance.now();
      const rateAllowsAt = (this.#starts[this.#oldest] ?? -Infinity) + (rate?.per ?? 0);
      const delay = Math.max(this.#pausedUntil, rateAllowsAt) - now;
      if (delay > 0) {
        // On workerd, those who wait look again by their own timers.
        if (!isWorkerd())
          this.#timer = setTimeout(() => this.#advance(), Math.min(Math.ceil(delay), MAX_DELAY));
        return;
      }
      if (quota && !isGranted) return void this.#ask(quota);
      isGranted = false;
      if (rate) {
        this.#starts[this.#oldest] = now;
        this.#oldest = (this.#oldest + 1) % rate.limit;
      }
      this.#running.add(waiter.slot);
      waiter.admit();
    }
  }

  /** Asks for one request at a time, which keeps their order. */
  async #ask(quota: Quota): Promise<void> {
    let isGranted = false;
    const asking = (this.#asking = { lifetime: new Lifetime(), heartbeat: new Heartbeat() });
    const { signal } = asking.lifetime;
    try {
      await quota(this.#key, signal);
      isGranted = true;
    } catch (refusal) {
      const msBeforeNext = waitOf(refusal);
      if (msBeforeNext !== undefined) {
        this.pause(msBeforeNext < 0 ? POLL_INTERVAL : msBeforeNext + 1);
      } else if (!signal.aborted) {
        // All at once, or the last in line would wait for a timeout for each one ahead of it.
        for (let waiter; (waiter = this.#waiting.first);)
          waiter.refuse(new LimiterError(waiter.request, refusal));
      }
    }
    asking.heartbeat.end();
    if (this.#asking === asking) this.#asking = undefined;
    this.#advance(isGranted);
  }
}
