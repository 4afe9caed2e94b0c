import { RecentCount } from './recent-count.js';

/** What `retry({ budget })` takes. */
export interface RetryBudget {
  /** Notes that a call has begun. */
  recordCall(): void;
  /** Takes one retry from the budget, or gives `false` if none is left. */
  takeRetry(): boolean;
}

/** Holds extra requests to a share of recent calls, so that an outage does not multiply the load. */
export class Budget {
  readonly #calls: RecentCount;
  readonly #extras: RecentCount;
  readonly #ratio: number;
  readonly #minimum: number;

  /** @param minimum The extra requests that a `window` of milliseconds allows however few its calls. */
  constructor({
    ratio = 0.1,
    minimum = 10,
    window = 10_000,
  }: {
    ratio?: number;
    minimum?: number;
    window?: number;
  }) {
    this.#calls = new RecentCount(window);
    this.#extras = new RecentCount(window);
    this.#ratio = ratio;
    this.#minimum = minimum;
  }

  recordCall(): void {
    this.#calls.add();
  }

  /** Takes one extra request, or gives `false` if none is left. */
  take(): boolean {
    const isLeft =
      this.#extras.total + 1 <= Math.max(this.#minimum, this.#ratio * this.#calls.total);
    if (isLeft) this.#extras.add();
    return isLeft;
  }
}
