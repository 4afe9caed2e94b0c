import { check } from '../../src/check.js';
import { keptHeaders } from '../../src/host/redirects/follow.js';
import { locationOf, mayLeaveOrigin } from '../../src/host/redirects/hop.js';
import { resolveLink, toFullUrl } from '../../src/host/redirects/links.js';
import type { Addon, CallInfo, HawserRequest, Next } from '../../src/index.js';
import { sendHop } from '../common/hops.js';
import { SAFE_METHODS } from '../common/methods.js';
import { COOKIES_ORDER } from '../common/orders.js';
import { holding } from '../kit/responses.js';
import { type CookieJar, isSameSite } from './site.js';

export type { CookieJar };

/** What the hops of one attempt share. */
interface Trail {
  /** The jar's cookies for the first URL. */
  first: string[];
  /** Whether a redirect has led from one site to another. */
  hasCrossedSites: boolean;
}

const trailKey = Symbol('hawser.cookies');

function setCookieHeader({ headers }: HawserRequest, ...parts: (string | undefined)[]): void {
  const value = parts.filter(Boolean).join('; ');
  if (value) headers.cookie = value;
  else delete headers.cookie;
}

/**
 * Keeps cookies in a jar, through every hop of a redirect. For servers: browsers keep their own.
 * @example api.addon(cookies(new CookieJar()))
 */
export function cookies(jar: CookieJar): Addon {
  const isJar = typeof jar?.getCookieString === 'function' && typeof jar.setCookie === 'function';
  check(isJar, 'The argument of cookies', "a jar such as tough-cookie's CookieJar");

  async function sendWithCookies(
    request: HawserRequest,
    next: Next,
    call: CallInfo,
  ): Promise<Response> {
    // The jar's cookies for the first URL may be wrong for this one, so only the user's own stay.
    const trail = request.context[trailKey] as Trail | undefined;
    const mayKeep =
      !request.hasLeftOrigin ||
      mayLeaveOrigin('cookie', keptHeaders(request, call.settings.transport));
    const own = (mayKeep && request.headers.cookie?.split('; ')) || [];
    for (const cookie of trail?.first ?? [])
      if (own.includes(cookie)) own.splice(own.lastIndexOf(cookie), 1);
    setCookieHeader(request, ...own, await cookiesFor(request, trail));

    // The jar has chosen these for this very URL.
    request.keepHeaders = [...(request.keepHeaders ?? []), 'cookie'];

    const response = await sendHop(request, next);
    await holding(response, () => learnFrom(response, request, trail));
    return response;
  }

  /** RFC 6265bis section 5.8.3: from another site, `Strict` cookies stay behind, and `Lax` ones but for a read. */
  function cookiesFor(
    { url, method }: HawserRequest,
    trail: Trail | undefined,
  ): PromiseLike<string> | string {
    // The jar's own error for a bad URL would quote it.
    const { href } = toFullUrl(url);
    if (!trail?.hasCrossedSites) return jar.getCookieString(href);
    return jar.getCookieString(href, {
      sameSiteContext: SAFE_METHODS.includes(method) ? 'lax' : 'none',
    });
  }

  async function learnFrom(
    response: Response,
    { url }: HawserRequest,
    trail: Trail | undefined,
  ): Promise<void> {
    for (const cookie of new Headers(response.headers).getSetCookie()) {
      // A transport that follows redirects against our wish has answered from another URL.
      await jar.setCookie(cookie, response.url || toFullUrl(url).href, { ignoreError: true });
    }
    const location = locationOf(response);
    const target = location === null ? undefined : resolveLink(location, url);
    if (trail && target) trail.hasCrossedSites ||= !(await isSameSite(toFullUrl(url), target, jar));
  }

  return {
    name: 'cookies',
    order: COOKIES_ORDER,
    // The jar's cookies are in the request from the `attempt` stage on.
    identity: '',
    middleware: {
      // Added this early so that `cache()` and `dedupe()` tell one session from another.
      async attempt(request, next) {
        if (request.options.credentials === 'omit') return next(request);
        const value = await cookiesFor(request, undefined);
        request.context[trailKey] = {
          first: value.split('; '),
          hasCrossedSites: false,
        } satisfies Trail;
        setCookieHeader(request, request.headers.cookie, value);
        return next(request);
      },
      network(request, next, call) {
        if (request.options.credentials === 'omit') return next(request);
        return sendWithCookies(request, next, call);
      },
    },
  };
}
