import { check, TOKEN } from '../src/check.js';
import type { Addon, HawserRequest } from '../src/index.js';
import { originOf } from '../src/request/url.js';
import { sendHop } from './common/hops.js';
import { SAFE_METHODS } from './common/methods.js';
import { checkOptions, type Rule } from './common/options.js';
import { XSRF_ORDER } from './common/orders.js';
import { isOwnOrigin } from './kit/credentials.js';

/** Options of `xsrf()`. */
export interface XsrfOptions {
  /**
   * The cookie that holds the token.
   * @default 'XSRF-TOKEN'
   */
  cookie?: string | undefined;
  /**
   * The header to copy it to.
   * @default 'X-XSRF-TOKEN'
   */
  header?: string | undefined;
}

const aName: Rule = (value, name) =>
  check(typeof value === 'string' && TOKEN.test(value), name, 'a name without spaces');

/** Servers percent-encode the cookie, and expect it back decoded. */
function decode(value: string): string {
  try {
    const decoded = decodeURIComponent(value);
    return /^[ -~]*$/.test(decoded) ? decoded : value;
  } catch {
    return value;
  }
}

/** Of two cookies with one name, the one with the longer path comes first. */
function valueIn(cookies: string | undefined, name: string): string | undefined {
  const pair = cookies?.split(/;\s*/).find((text) => text.startsWith(`${name}=`));
  return pair && decode(pair.slice(name.length + 1).replace(/^"(.*)"$/, '$1'));
}

function cookiesOfPage({ url, options }: HawserRequest): string | undefined {
  const { document, location } = globalThis as Partial<typeof globalThis>;
  if (!location || options.credentials === 'omit' || originOf(url) !== originOf(location.href))
    return undefined;
  try {
    return document?.cookie;
  } catch {
    // A sandboxed frame may not read its cookies.
    return undefined;
  }
}

/** A browser names the origin of each write. Over HTTPS, Django refuses one that names none. */
function withOrigin(request: HawserRequest): HawserRequest {
  const { url, method, headers } = request;
  const lacksOrigin =
    url.startsWith('https:') &&
    !SAFE_METHODS.includes(method) &&
    !headers.origin &&
    !headers.referer;
  return lacksOrigin ? { ...request, headers: { ...headers, origin: originOf(url) } } : request;
}

/**
 * Copies a token from a cookie to a header: in a browser for the page's own origin, and on a server
 * from the jar of `cookies()`, for the call's.
 * @example api.addon(xsrf({ cookie: 'csrftoken', header: 'X-CSRFToken' }))
 */
export function xsrf(options: XsrfOptions = {}): Addon {
  const { cookie = 'XSRF-TOKEN', header = 'X-XSRF-TOKEN' } = checkOptions('xsrf', options, {
    cookie: aName,
    header: aName,
  });
  const name = header.toLowerCase();
  const withToken = (request: HawserRequest, token: string | undefined): HawserRequest =>
    token && !(name in request.headers)
      ? { ...request, headers: { ...request.headers, [name]: token } }
      : request;
  const inRequest = ({ headers }: HawserRequest): string | undefined =>
    valueIn(headers.cookie, cookie);
  const inPage = (request: HawserRequest): string | undefined =>
    valueIn(cookiesOfPage(request), cookie);

  return {
    name: 'xsrf',
    order: XSRF_ORDER,
    identity: (request) => inRequest(request) ?? inPage(request) ?? '',
    middleware: {
      network(request, next, call) {
        const token = inRequest(request);
        if (!token) return next(withToken(request, inPage(request)));
        return sendHop(
          isOwnOrigin(request.url, call) ? withOrigin(withToken(request, token)) : request,
          next,
        );
      },
    },
  };
}
