import { type Addon, check, type HawserRequest, type Next } from '../src/index.js';
import { MAX_REDIRECTS, type RedirectRules } from './http/redirect.js';
import { holding } from './kit/holding.js';
import { ORDER } from './order.js';
import { followRedirects } from './redirects/follow.js';

/** The part of tough-cookie's `CookieJar` that is used. */
export interface CookieJar {
  getCookieString(url: string): PromiseLike<string> | string;
  setCookie(cookie: string, url: string, options: { ignoreError: boolean }): unknown;
}

/** In the context: the jar's cookies for the attempt's first URL. */
const fromJar = Symbol('fromJar');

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
    const first = (request.context[fromJar] as string | undefined)?.split('; ') ?? [];
    const own = request.headers.cookie?.split('; ') ?? [];
    for (const cookie of first) if (own.includes(cookie)) own.splice(own.lastIndexOf(cookie), 1);
    setCookieHeader(request, ...own, await jar.getCookieString(request.url));

    const response = await next(request);
    for (const cookie of response.headers.getSetCookie()) {
      // A transport that follows redirects against our wish has answered from another URL.
      await holding(response, () =>
        jar.setCookie(cookie, response.url || request.url, { ignoreError: true }),
      );
    }
    return response;
  }

  return {
    name: 'cookies',
    order: ORDER.cookies,
    middleware: {
      // Added this early so that `cache()` and `dedupe()` tell one session from another.
      async attempt(request, next) {
        if (request.options.credentials === 'omit') return next(request);
        const value = await jar.getCookieString(request.url);
        request.context[fromJar] = value;
        setCookieHeader(request, request.headers.cookie, value);
        return next(request);
      },
      network(request, next, call) {
        if (request.options.credentials === 'omit') return next(request);
        const { keepHeaders = [] } = (call.settings.transport ?? {}) as Partial<RedirectRules>;
        return followRedirects(request, (hop) => sendHop(hop, next), {
          max: MAX_REDIRECTS,
          keepHeaders,
        });
      },
    },
  };
}
