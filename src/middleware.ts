import type { HawserRequest } from './request/request.js';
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
