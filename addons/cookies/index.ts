import { SAFE_METHODS } from '../../src/http/methods.js';
import { locationOf } from '../../src/http/redirect.js';
import { resolveLink, toFullUrl } from '../../src/http/resolve-link.js';
import type { Addon, HawserRequest, Next } from '../../src/index.js';
import { check, followRedirects, holding } from '../kit/index.js';
import { type CookieJar, isSameSite } from './site.js';

export type { CookieJar };

/** What the hops of one attempt share. */
interface Trail {
  /** The jar's cookies for the first URL. */
  first: string[];
  /** Whether a redirect has led from one site to another. */
  hasCrossedSites: boolean;
}

/** After the user's own middleware, which may yet change the URL. */
const ORDER = 10;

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

  async function sendHop(hop: HawserRequest, next: Next): Promise<Response> {
    const request = { ...hop, headers: { ...hop.headers } };
    // The jar's cookies for the first URL may be wrong for this one, so only the user's own stay.
    const trail = request.context[trailKey] as Trail | undefined;
    const own = request.headers.cookie?.split('; ') ?? [];
    for (const cookie of trail?.first ?? [])
      if (own.includes(cookie)) own.splice(own.lastIndexOf(cookie), 1);
    setCookieHeader(request, ...own, await cookiesFor(request, trail));

    const response = await next(request);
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
    order: ORDER,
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
        return followRedirects(request, (hop) => sendHop(hop, next), call);
      },
    },
  };
}
