import { check } from '../check.js';

/** Starts with a scheme and two slashes. */
export const ABSOLUTE = /^[a-z][a-z\d+.-]*:\/\//i;

/** Percent-encodes text. A lone surrogate becomes U+FFFD, as it does in any URL. */
export const percentEncode = (text: string): string =>
  /^\w*$/.test(text) ? text : encodeURIComponent(text.replace(/\p{Cs}/gu, '\ufffd'));

/** Parses a URL as `fetch` would. The runtime's own error is not passed on: it quotes the URL. */
export function parseUrl(url: string): URL {
  try {
    const { document, location } = globalThis as Partial<typeof globalThis>;
    return new URL(url, document?.baseURI ?? location?.href);
  } catch {
    throw new TypeError('The URL must be valid, and absolute where there is no location');
  }
}

/** A URL without its credentials, its query and a `data:` URL's content: the part that is safe to log. */
export const describeUrl = (url: string): string =>
  url
    .replace(/[?#].*/s, '')
    .replace(/\/\/[^/]*@/, '//')
    .replace(/^(data:[^,]*),.*/is, '$1');

/** The scheme and host. `URL.origin` will not do: it is "null" for every custom scheme. */
export function originOf(url: string): string {
  const { protocol, host } = parseUrl(url);
  return `${protocol}//${host}`;
}

/** Whether a URL is absolute and has no credentials. Only the transport needs to parse such a one. */
const isComplete = (url: string): boolean => !url.includes('@') && /^https?:\/\//.test(url);

/** Makes a request's URL absolute, and moves its credentials to a header. */
export function completeUrl(request: { url: string; headers: Record<string, string> }): void {
  if (isComplete(request.url)) return;
  const url = parseUrl(request.url);
  const { protocol, host, username, password } = url;
  // Without its scheme, "user:password@host" parses as a path, which errors and logs would show.
  const hidesCredentials =
    !host && request.url.includes('@') && !/^(data|blob|file):/.test(protocol);
  check(!hidesCredentials, 'The URL', 'absolute, as in https://host');
  if (username || password) {
    // `fetch` refuses such a URL, and quotes the password in its error.
    request.headers.authorization ??= `Basic ${btoa(unescape(`${username}:${password}`))}`;
    url.username = url.password = '';
  } else if (request.url.startsWith(protocol)) return;
  request.url = url.href;
}
