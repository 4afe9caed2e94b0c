import type { HawserRequest } from '../../src/index.js';

/**
 * The key of the function by which an addon puts requests in separate queues or circuits. Requests in different
 * lanes must not wait for each other, so `dedupe()` does not merge them.
 */
export const laneOf: unique symbol = /* @__PURE__ */ Symbol.for('hawser.laneOf');

export interface Laned {
  [laneOf]?: ((request: HawserRequest) => string) | undefined;
}
