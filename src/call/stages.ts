import type { Addon } from '../addon.js';
import { isStream } from '../body/encode.js';
import type { Parts } from '../parts.js';
import type { HawserRequest } from './request.js';
import type { CallInfo } from './state.js';

/** The stages that a request passes, from the outside in. */
export const STAGES = ['call', 'retry', 'attempt', 'reuse', 'network'] as const;

/** Where in the path of a request a middleware runs. */
export type Stage = (typeof STAGES)[number];

/** Passes a request on to the rest of the middleware. It may be called any number of times. */
export type Next = (request: HawserRequest) => Promise<Response>;

/**
 * Sees every status as a response, and may answer by itself.
 * @example (request, next) => next({ ...request, headers: { ...request.headers, 'x-id': id() } })
 */
export type Middleware<Context = unknown> = {
  // A method's parameters are compared both ways, so a client with more context is still a `Client`.
  handle(request: HawserRequest<Context>, next: Next, call: CallInfo): Response | Promise<Response>;
}['handle'];

/** What a middleware may declare, as members of the function. */
export interface MiddlewareTraits {
  /** Promises that it returns what `next` gives without a look at it. */
  ignoresResponse?: boolean;
}

/** Runs a body factory as an attempt begins, so that a signature can cover the real body. */
export const makeBody: Middleware = (request, next) => {
  const factory = request.body;
  if (typeof factory !== 'function') return next(request);
  return factory(request.headers).then((body) => {
    // A stream stays behind a factory, because a redirect or a token refresh may send it again.
    const unsent = [body];
    request.body = isStream(body) ? async (headers) => unsent.pop() ?? factory(headers) : body;
    return next(request);
  });
};

/** All the addons' middleware, outermost first. */
export function chainOf(
  addons: readonly Addon[],
  { makeBody, wrapMiddleware }: Parts,
): Middleware[] {
  const ordered = [...addons].sort((a, b) => (a.order ?? 0) - (b.order ?? 0));
  const middlewareOf = (stages: readonly Stage[]): Middleware[] =>
    stages.flatMap((stage) =>
      ordered.flatMap((addon) => {
        const own = addon.middleware?.[stage];
        return own ? (wrapMiddleware?.(own, addon) ?? own) : [];
      }),
    );
  const perAttempt = middlewareOf(STAGES.slice(2));
  return middlewareOf(STAGES.slice(0, 2)).concat(perAttempt.length ? makeBody : [], perAttempt);
}
