import { Budget, type RetryBudget } from './common/budget.js';
import { aCount, aNumber, checkOptions } from './common/options.js';

/** Options of `retryBudget()`. */
export interface RetryBudgetOptions {
  /**
   * The most retries, as a share of the calls in the window.
   * @default 0.1
   */
  ratio?: number | undefined;
  /**
   * The retries that a window allows however few its calls.
   * @default 10
   */
  minimum?: number | undefined;
  /**
   * For how many milliseconds a call or a retry counts.
   * @default 10_000
   */
  window?: number | undefined;
}

export type { RetryBudget };

/**
 * Holds retries to a share of recent calls, so that an outage does not multiply the load.
 * @example api.addon(retry({ budget: retryBudget() }))
 */
export function retryBudget(options: RetryBudgetOptions = {}): RetryBudget {
  const rules = { ratio: aNumber(), minimum: aCount(), window: aNumber(1) };
  const budget = new Budget(checkOptions('retryBudget', options, rules));
  return { recordCall: () => budget.recordCall(), takeRetry: () => budget.take() };
}
