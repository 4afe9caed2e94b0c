import type { Lifetime } from './lifetime.js';
import type { HawserRequest } from './request.js';
import type { CallInfo } from './state.js';

// In the context, which passes even through middleware that puts in a signal of its own.
const owner = Symbol.for('hawser.lifetime');

/** The same request under another lifetime. Its call can then neither abort it nor clean up after it. */
export const fork = (request: HawserRequest, lifetime: Lifetime): HawserRequest => ({
  ...request,
  signal: lifetime.signal,
  context: { ...request.context, [owner]: lifetime },
});

/** The lifetime that a request belongs to: its call's, unless middleware further out has forked it. */
export const lifetimeOf = (request: HawserRequest, call: CallInfo): Lifetime =>
  (request.context?.[owner] as Lifetime | undefined) ?? call.lifetime;
