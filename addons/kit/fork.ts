import type { HawserRequest } from '../../src/index.js';
import { forkedUnder, type Lifetime } from '../../src/lifetime.js';
import { withSignal } from '../../src/signals.js';

/** The same request under another lifetime. Its call can then neither abort it nor clean up after it. */
export function fork(request: HawserRequest, lifetime: Lifetime): HawserRequest {
  const forked = withSignal(request, lifetime.lazySignal);
  forked.context = { ...request.context, [forkedUnder]: lifetime };
  return forked;
}

/**
 * Ends a forked lifetime with its owner's, once its response has become the owner's.
 * @param unlink What `followRequest` gave. The link stays if the caller is left to read the response.
 */
export function endWith(owner: Lifetime, forked: Lifetime, unlink: () => void): void {
  owner.onEnd((unread) => {
    if (!unread) unlink();
    forked.end(unread);
  });
}
