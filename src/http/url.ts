import { check } from '../check.js';

/** Starts with a scheme and two slashes. */
export const ABSOLUTE = /^[a-z][a-z\d+.-]*:\/\//i;

/** Percent-encodes text. A lone surrogate becomes U+FFFD, as it does in any URL. */
export const percentEncode = (text: string): string =>
  /^\w*$/.test(text) ? text : encodeURIComponent(text.replace(/\p{Cs}/gu, '\ufffd'));

/** The decoded name of a query's `name=value`. React Native's `URLSearchParams` throws for a stray "%". */
export function nameOfPair(pair: string): string {
  const [name = ''] = pair.split('=', 1);
  try {
    return [...new URLSearchParams(name).keys()].join();
  } catch {
    return name;
  }
}

/** Stands for the page's origin on a server, where only a framework's `fetch` knows it. Nothing is sent to it. */
export const UNKNOWN_ORIGIN = 'http://relative.invalid';

const INVALID =
  'The URL must be valid, and absolute where there is no location (a page) to resolve it against';

/** The URL of the page, if there is one, without the login that it may have been opened with. */
function pageUrl(): string | undefined {
  const { document, location } = globalThis as Partial<typeof globalThis>;
  return (document?.baseURI ?? location?.href)?.replace(/^(\w+:\/\/)[^/]*@/, '$1');
}

/** Parses a URL as `fetch` would. The runtime's own error is not passed on: it quotes the URL. */
export function parseUrl(url: string): URL {
  try {
    return new URL(url, pageUrl() ?? (url[0] === '/' ? UNKNOWN_ORIGIN : undefined));
  } catch {
    throw new TypeError(INVALID);
  }
}

/** Whether a URL is a path, and there is no page to resolve it against. */
export const isUnresolved = (url: string): boolean => /^\/(?![/\\])/.test(url) && !pageUrl();

/** Throws for a URL that `fetch` could not send. */
export function checkResolved(url: string): void {
  if (url[0] === '/' && !pageUrl()) throw new TypeError(INVALID);
}

/** A URL without its credentials, its query and a `data:` URL's content: the part that is safe to log. */
export const describeUrl = (url: string): string =>
  url
    .replace(/[?#].*/s, '')
    .replace(/\/\/[^/]*@/, '//')
    .replace(/^(data:[^,]*),.*/is, '$1');

/** An HTTP URL's scheme, login and host. React Native's `URL` would take an "@" or a ":80" in the path for a part of them. */
const WEB_START = /^(https?:\/\/)([^/?#\\]*@)?([^/?#\\]+)/i;

/**
 * The origin that was last worked out. Addons ask several times for each request, and parsing would be a
 * tenth of their work.
 */
let lastOrigin: string | undefined;

/** The scheme and host. For other schemes than HTTP, `URL.origin` would be "null". */
export function originOf(url: string): string {
  if (lastOrigin && url.startsWith(lastOrigin) && url[lastOrigin.length] === '/') return lastOrigin;
  const start = WEB_START.exec(url);
  if (start) return (lastOrigin = parseUrl(`${start[1]}${start[3]}/`.toLowerCase()).origin);
  const { protocol, host } = parseUrl(url);
  return `${protocol}//${host}`;
}

/** Whether a URL is absolute and has no credentials. Only the transport needs to parse such a one. */
const isComplete = (url: string): boolean => /^https?:\/\/([^/?#\\@\s]+([/?#]|$)|[^@]*$)/.test(url);

/** Makes a request's URL absolute, if it can be, and moves its credentials to a header. */
export function completeUrl(request: { url: string; headers: Record<string, string> }): void {
  if (isComplete(request.url) || isUnresolved(request.url)) return;
  checkResolved(request.url);
  const { protocol, host, href } = parseUrl(request.url);
  // Without its scheme, "user:password@host" parses as a path, which errors and logs would show.
  const hidesCredentials =
    !host && request.url.includes('@') && !/^(data|blob|file):/.test(protocol);
  check(!hidesCredentials, 'The URL', 'absolute, as in https://host');
  const [, scheme, user, password = ':', rest] =
    /^([^/]*\/\/)([^/?#:]*)(:[^/?#]*)?@(.*)/s.exec(href) ?? [];
  // `fetch` refuses such a URL, and quotes the password in its error.
  if (scheme) request.headers.authorization ??= `Basic ${btoa(unescape(user + password))}`;
  if (scheme || !request.url.startsWith(protocol)) request.url = scheme ? scheme + rest : href;
}
