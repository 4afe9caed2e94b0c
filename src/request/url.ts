import { check } from '../check.js';
import { FULL } from '../host/build.js';
import type { Transport } from '../transport.js';
import type { HawserRequest } from './request.js';

/** Starts with a scheme and two slashes. */
export const ABSOLUTE = /^[a-z][\w+.-]*:\/\//i;

/** The start of a URL that has a `user:password@`. */
export const LOGIN = /^([^/]*\/\/)([^/?#\\]*)@/;

/** Percent-encodes text. A lone surrogate becomes U+FFFD, as it does in any URL. */
export const percentEncode = (text: string): string =>
  FULL && /^\w*$/.test(text) ? text : encodeURIComponent(text.replace(/\p{Cs}/gu, '\ufffd'));

/** The decoded name of a query's `name=value`. */
export function nameOfPair(pair: string): string {
  const [name = ''] = pair.split('=', 1);
  try {
    return decodeURIComponent(name.replaceAll('+', ' '));
  } catch {
    // A stray "%" stands for itself.
    return name;
  }
}

/** Stands for the page's origin on a server, where only a framework's `fetch` knows it. Nothing is sent to it. */
export const UNKNOWN_ORIGIN = 'http://relative.invalid';

const INVALID = FULL
  ? 'The URL must be valid, and absolute where there is no location (a page) to resolve it against'
  : 'The URL must be valid';

/** The URL of the page, if there is one, without the login that it may have been opened with. */
function pageUrl(): string | undefined {
  const { document, location } = globalThis as Partial<typeof globalThis>;
  return (document?.baseURI ?? location?.href)?.replace(LOGIN, '$1');
}

/** Parses a URL as `fetch` would. The runtime's own error is not passed on: it quotes the URL. */
export function parseUrl(url: string): URL {
  try {
    return new URL(url, FULL && url[0] === '/' ? (pageUrl() ?? UNKNOWN_ORIGIN) : pageUrl());
  } catch {
    throw new TypeError(INVALID);
  }
}

/** Whether a URL is a path, and there is no page to resolve it against. */
export const isUnresolved = (url: string): boolean =>
  FULL && /^\/(?![/\\])/.test(url) && !pageUrl();

/**
 * The part of a URL that is safe to log: without its credentials, its query and a `data:` URL's content. Given a
 * request, it also hides the values of its placeholders.
 */
export function describeUrl(given: string | Pick<HawserRequest, 'url' | 'placeholders'>): string {
  const { url = given as string, placeholders } = given as Partial<HawserRequest>;
  const shown = url
    .replace(/[?#].*/s, '')
    .replace(/\/\/[^/]*@/, '//')
    .replace(/^(data:[^,]*),.*/is, '$1');
  const { path = '', template = '' } = placeholders ?? {};
  const first = template.indexOf('{');
  if (first < 0) return shown;
  // Up to the first placeholder the two are the same. That part changes with the base, as on another replica.
  const filled = path.slice(first);
  return shown.endsWith(filled)
    ? shown.slice(0, -filled.length) + template.slice(first)
    : // A redirect or middleware has changed the path, which may hold a value anywhere and in any spelling.
      shown.replace(/^([^/]*\/\/[^/]*)?.*/s, '$1/...');
}

/** An HTTP URL's scheme, login and host. React Native's `URL` would take an "@" or a ":80" in the path for a part of them. */
const WEB_START = /^(https?:\/\/)([^/?#\\]*@)?([^/?#\\]+)/i;

/** Addons ask for one origin several times in each call. */
let latest: { host: string; origin: string } | undefined;

/** The scheme and host. For other schemes than HTTP, `URL.origin` would be "null". */
export function originOf(url: string): string {
  const start = FULL && WEB_START.exec(url);
  if (start) {
    const host = `${start[1]}${start[3]}/`;
    if (host !== latest?.host) latest = { host, origin: parseUrl(host.toLowerCase()).origin };
    return latest.origin;
  }
  const { protocol, host } = parseUrl(url);
  return `${protocol}//${host}`;
}

/**
 * Makes a request's URL absolute, and moves its password to a header. It throws if the URL cannot be sent.
 * A path stays one for a transport that may take paths, as a framework's `fetch` does.
 */
export function completeUrl(
  request: { url: string; headers: Record<string, string> },
  transport?: Transport,
): void {
  const { url } = request;
  if (FULL && /^https?:\/\/([^/?#\\@\s]+([/?#]|$)|[^@]*$)/.test(url)) return;
  if (FULL && url[0] === '/' && !pageUrl()) {
    if (isUnresolved(url) && transport && !transport.sendsAsIs) return;
    throw new TypeError(INVALID);
  }
  const { protocol, host, href } = parseUrl(url);
  // "localhost:3000" and "htp://host" parse too. Other schemes need an app or a transport that has them.
  const isKnown =
    /^(https?|data|blob|file):/.test(protocol) || (FULL ? host && (transport ?? pageUrl()) : host);
  check(isKnown, 'The URL', 'absolute, as in https://host');
  const login = LOGIN.exec(href)?.[2];
  // `fetch` refuses such a URL, and quotes the password in its error.
  if (!FULL) check(!login, 'A password', 'sent by basic()');
  else if (login)
    request.headers.authorization ??= `Basic ${btoa(unescape(login.replace(/^[^:]*$/, '$&:')))}`;
  if ((FULL && login) || !url.startsWith(protocol))
    request.url = FULL ? href.replace(LOGIN, '$1') : href;
}
