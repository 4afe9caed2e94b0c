// Wherever the runtime shows redirects, the client follows them itself. `fetch` would take an API key along to
// another origin, send a form with the wrong boundary after a 307, and hide that a first request was answered.

import { isHawserError, NetworkError, networkFailure } from '../../errors.js';
import type { Next } from '../../middleware.js';
import type { FetchOptions, HawserRequest } from '../../request/request.js';
import { discard } from '../../response/response.js';
import { isRedirect } from '../../response/status.js';
import { throwIfAborted } from '../../signals.js';
import type { CallInfo } from '../../state.js';
import type { Transport, TransportInit } from '../../transport.js';
import { ProtocolFailure } from '../failures.js';
import { isForNext, isNext } from '../frameworks/next.js';
import {
  type Hop,
  locationOf,
  MAX_REDIRECTS,
  mayLeaveOrigin,
  nextHop,
  type RedirectRules,
} from './hop.js';
import { checkIntegrity } from './integrity.js';

/** The key, among a request's options, of what `redirects()` has set. */
export const redirectRules: unique symbol = /* @__PURE__ */ Symbol.for('hawser/redirects');

/** The key, among a request's options, that tells a transport that it follows a redirect. */
export const isHop: unique symbol = /* @__PURE__ */ Symbol.for('hawser.isHop');

const rulesOf = ({ options }: HawserRequest, transport: Transport | undefined): RedirectRules => ({
  max: MAX_REDIRECTS,
  keepHeaders: transport?.keepHeaders ?? [],
  ...(options as { [redirectRules]?: Partial<RedirectRules> })[redirectRules],
});

/** The headers that the user, or an addon, has allowed to go to another origin. */
export const keptHeaders = (request: HawserRequest, transport: Transport | undefined): string[] =>
  rulesOf(request, transport).keepHeaders.concat(request.keepHeaders ?? []);

let keepsSetCookie: boolean | undefined;

/**
 * A runtime that hides redirects also hides `Set-Cookie`, and that can be asked before anything is sent. This
 * tests the implementation of `fetch`, so no `window` or `process` can mislead it.
 */
const showsRedirects = (transport: Transport | undefined): boolean =>
  transport?.showsRedirects ??
  (keepsSetCookie ??=
    !!globalThis.Response &&
    !!new Response(null, { headers: { 'set-cookie': 'a=1' } }).headers?.has('set-cookie'));

const follows = (
  { redirect }: Pick<FetchOptions, 'redirect'>,
  transport: Transport | undefined,
): boolean => (redirect ?? 'follow') === 'follow' && showsRedirects(transport);

/**
 * Whether the transport does more with a request than to send it, and so should see a redirect through by itself.
 * A wrapper of `fetch` may add credentials to whatever URL it is given. SvelteKit's inlines the last response
 * in the page. Next.js caches no redirect, and would drop a page from its prerender.
 */
function isWrapped({ method, options }: HawserRequest, transport: Transport | undefined): boolean {
  if (transport && transport !== globalThis.fetch)
    return !transport.showsRedirects && transport.identity !== '';
  return isNext() && (method === 'GET' || method === 'HEAD' || isForNext(options));
}

/** The headers that `fetch` itself keeps from another origin. */
const DROPPED_BY_FETCH = ['authorization', 'cookie'];

/** Runs just before the transport: asks it for each redirect, and keeps credentials from another origin. */
export function takeOverRedirects(
  init: TransportInit,
  request: HawserRequest,
  transport: Transport | undefined,
): void {
  const { headers } = init;
  if (request.hasLeftOrigin) {
    // Middleware in the `network` stage runs for each hop, and may have put back what the redirect dropped.
    const kept = keptHeaders(request, transport);
    for (const name of Object.keys(headers)) if (!mayLeaveOrigin(name, kept)) delete headers[name];
  }
  if (!follows(init, transport)) return;
  const wouldLeak = (name: string): boolean => !mayLeaveOrigin(name, DROPPED_BY_FETCH);
  if (isHop in init || !isWrapped(request, transport) || Object.keys(headers).some(wouldLeak))
    init.redirect = 'manual';
}

/** The step of the chain that stands just outside the `network` stage, which so sees each hop. */
export function followRedirects(
  request: HawserRequest,
  sendFirst: Next,
  next: Next,
  call: CallInfo,
): Promise<Response> {
  const { transport } = call.settings;
  if (!follows(request.options, transport)) return sendFirst(request);
  // `integrity` is about the last response. The transport would hold each redirect to it.
  const { integrity } = request.options;
  if (integrity) delete request.options.integrity;

  async function finish(first: Response): Promise<Response> {
    const send = (hop: HawserRequest): Promise<Response> =>
      next({ ...hop, options: { ...hop.options, [isHop]: true } });
    const response = await followHops(request, first, send, rulesOf(request, transport)).catch(
      (error: unknown) => {
        throw error instanceof ProtocolFailure ? new NetworkError(request, error) : error;
      },
    );
    if (!integrity) return response;
    return checkIntegrity(response, integrity).catch((error: unknown) => {
      throwIfAborted(request.signal);
      throw isHawserError(error) ? error : networkFailure(request, error);
    });
  }
  return sendFirst(request).then((response) =>
    integrity || isRedirect(response.status) ? finish(response) : response,
  );
}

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

/** Makes a response, and its clones, say that redirects led to it. */
function markRedirected(response: Response): Response {
  const clone = response.clone.bind(response);
  return Object.defineProperties(response, {
    redirected: { value: true, configurable: true },
    clone: { value: () => markRedirected(clone()), configurable: true },
  });
}
