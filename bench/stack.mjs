import { breaker, dedupe, limit, retry, retryBudget } from '../dist/node/addons/index.js';

/** The example at the top of docs/reliability.md. */
export const reliabilityStack = () => [
  retry({ attemptTimeout: 5000, budget: retryBudget() }),
  dedupe(),
  limit({ concurrency: 16 }),
  breaker({ threshold: 0.5 }),
];
