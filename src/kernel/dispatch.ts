import { type AuthProvider, type HawserRequest, ownCopy } from './request.js';
import { throwIfAborted } from './signals.js';
import type { CallInfo, CallState } from './state.js';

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

/** The addons' middleware for some stages, outermost first. */
export function middlewareOf(
  { settings }: CallInfo,
  stages: readonly Stage[] = STAGES,
): Middleware[] {
  const ordered = [...settings.addons].sort((a, b) => (a.order ?? 0) - (b.order ?? 0));
  return stages.flatMap((stage) => ordered.flatMap((addon) => addon.middleware?.[stage] ?? []));
}

/** Takes a call's request through its middleware to the transport, and gives the response that comes back. */
export async function dispatch(call: CallState): Promise<Response> {
  const { request, settings, lifetime } = call;
  const chain = settings.parts.middleware(call);

  async function pass(passed: HawserRequest, index: number): Promise<Response> {
    throwIfAborted(passed.signal);
    const own = (call.request = ownCopy(passed));
    return chain[index]
      ? chain[index](own, (next) => pass(next, index + 1), call)
      : settings.parts.send(own, call);
  }

  request.signal = lifetime.signal;
  throwIfAborted(request.signal);
  const headers: Record<string, unknown> = request.headers;
  if (typeof headers.authorization === 'function')
    headers.authorization = await (headers.authorization as AuthProvider)();
  return pass(request, 0);
}
