import { discard, isStream } from '../http/bodies.js';
import { completeUrl } from '../http/url.js';
import type { Addon } from '../kernel/addon.js';
import {
  type Middleware,
  middlewareOf,
  type Next,
  type Stage,
  STAGES,
} from '../kernel/dispatch.js';
import type { Parts } from '../kernel/parts.js';
import type { HawserRequest } from '../kernel/request.js';
import type { CallInfo } from '../kernel/state.js';
import { normalize } from '../tools/requests.js';
import { historyOf } from './state.js';

/** Runs a body factory as an attempt begins, so that a signature can cover the real body. */
export const makeBody = (request: HawserRequest, next: Next): Promise<Response> => {
  const factory = request.body;
  if (typeof factory !== 'function') return next(request);
  return factory(request.headers).then((body) => {
    // A stream stays behind a factory, because a redirect or a token refresh may send it again.
    const unsent = [body];
    request.body = isStream(body) ? async (headers) => unsent.pop() ?? factory(headers) : body;
    return next(request);
  });
};

/** Gives middleware a request with an absolute URL, whatever the one before it wrote. */
const completing =
  (middleware: Middleware): Middleware =>
  (request, next, call) => {
    normalize(request);
    try {
      completeUrl(request);
    } catch {
      // Middleware further in may yet make a URL of it. If none does, sending fails.
    }
    historyOf(call)?.noteRequest(request);
    return middleware(request, next, call);
  };

/** For the outermost middleware, whose response is the call's, unless the call has been aborted meanwhile. */
const outermost =
  (middleware: Middleware): Middleware =>
  async (request, next, call) => {
    const { signal } = request;
    const response = await middleware(request, next, call);
    if (signal?.aborted) discard(response);
    else historyOf(call)?.turnToAnswer(response);
    return response;
  };

/**
 * Makes the part that lines up middleware.
 * @param beforeAttempt Runs between the `retry` stage and the `attempt` stage.
 * @param wrap Stands around each addon's middleware.
 */
export function chainWith(
  beforeAttempt: Middleware,
  wrap = (middleware: Middleware) => middleware,
): Parts['middleware'] {
  const chains = new WeakMap<readonly Addon[], Middleware[]>();

  function lineUp(call: CallInfo): Middleware[] {
    const of = (stages: readonly Stage[]): Middleware[] =>
      middlewareOf(call, stages).map((middleware) => completing(wrap(middleware)));
    const perAttempt = of(STAGES.slice(2));
    const chain = of(STAGES.slice(0, 2)).concat(perAttempt.length ? beforeAttempt : [], perAttempt);
    if (chain[0]) chain[0] = outermost(chain[0]);
    chains.set(call.settings.addons, chain);
    return chain;
  }

  return (call) => chains.get(call.settings.addons) ?? lineUp(call);
}
