import type { HawserRequest } from '../../src/index.js';

/**
 * The key of the function by which an addon puts requests in separate queues or circuits. Requests under different
 * keys must not wait for each other, so `dedupe()` does not merge them.
 */
export const queueKeyOf: unique symbol = /* @__PURE__ */ Symbol.for('hawser.queueKeyOf');

export interface QueueKeyed {
  [queueKeyOf]?: ((request: HawserRequest) => string) | undefined;
}
