import { check } from '../../src/check.js';
import { discard } from '../../src/http/bodies.js';
import { ProtocolFailure } from '../../src/http/failure.js';
import {
  type Hop,
  locationOf,
  MAX_REDIRECTS,
  nextHop,
  type RedirectRules,
} from '../../src/http/redirect.js';
import { isRedirect } from '../../src/http/statuses.js';
import type { Next } from '../../src/kernel/dispatch.js';
import { isHawserError, NetworkError } from '../../src/kernel/errors.js';
import type { HawserRequest } from '../../src/kernel/request.js';
import { throwIfAborted } from '../../src/kernel/signals.js';
import type { CallInfo } from '../../src/kernel/state.js';
import { checkIntegrity } from './integrity.js';

/** Sends the request after each redirect, from `answer` on. Rejects with a `ProtocolFailure` where it cannot go on. */
export async function followHops<Request extends Hop>(
  first: Request,
  answer: Response,
  send: (hop: Request) => Promise<Response>,
  rules: RedirectRules,
): Promise<Response> {
  for (let hop = first, response = answer, followed = 0; ; followed++) {
    const location = locationOf(response);
    if (location === null)
      return followed && !response.redirected ? markRedirected(response) : response;
    discard(response);
    hop = nextHop(hop, response.status, location, followed, rules);
    response = await send(hop);
  }
}

/** The calls for which middleware has followed a redirect. `hawser/core` knows only of those that `fetch` follows. */
const followedFor = new WeakSet<CallInfo>();

export const hasMetRedirect = (call: CallInfo): boolean => call.redirected || followedFor.has(call);

/**
 * Follows redirects in middleware, so that all that lies further in sees each hop.
 * @param given In place of 20 redirects, and of the transport's `keepHeaders`.
 */
export async function followRedirects(
  request: HawserRequest,
  next: Next,
  call: CallInfo,
  given?: Partial<RedirectRules>,
): Promise<Response> {
  const rules = {
    max: MAX_REDIRECTS,
    keepHeaders: call.settings.transport?.keepHeaders ?? [],
    ...given,
  };
  // `integrity` is about the last response. The transport would hold each redirect to it.
  const { integrity, ...options } = request.options;
  if ((options.redirect ?? 'follow') !== 'follow') return next(request);
  const send = async (hop: HawserRequest): Promise<Response> => {
    const response = await next(hop);
    check(
      response.type !== 'opaqueredirect',
      'Redirects',
      'left to a browser, which hides them from addons such as redirects() and sign()',
    );
    if (isRedirect(response.status)) followedFor.add(call);
    return response;
  };
  const first: HawserRequest = { ...request, options: { ...options, redirect: 'manual' } };
  const response = await followHops(first, await send(first), send, rules).catch(
    (error: unknown) => {
      throw error instanceof ProtocolFailure ? new NetworkError(request, error) : error;
    },
  );
  if (!integrity) return response;
  return checkIntegrity(response, integrity).catch((error: unknown) => {
    throwIfAborted(request.signal);
    throw isHawserError(error) ? error : new NetworkError(request, error);
  });
}

/** Makes a response, and its clones, say that redirects led to it. */
function markRedirected(response: Response): Response {
  const clone = response.clone.bind(response);
  return Object.defineProperties(response, {
    redirected: { value: true, configurable: true },
    clone: { value: () => markRedirected(clone()), configurable: true },
  });
}
