import { parseUrl, UNKNOWN_ORIGIN } from '../../request/url.js';
import { toUrl } from '../frameworks/native-url.js';

/** Parses a request's URL into one whose parts are right, and can be changed, on every runtime. */
export const toFullUrl = (url: string): URL => toUrl(parseUrl(url).href);

/** A parsed URL as text. One that was a path, with no page to resolve it against, is a path again. */
export const hrefOf = ({ href }: URL): string =>
  href.startsWith(`${UNKNOWN_ORIGIN}/`)
    ? // A path that starts with two slashes would name a host.
      href.slice(UNKNOWN_ORIGIN.length).replace(/^\/\//, '/.//')
    : href;

/** Resolves a link that a server gave, without its fragment. `undefined` if it is no URL. */
export function resolveLink(link: string, base: string): URL | undefined {
  try {
    const url = toUrl(link, parseUrl(base).href);
    url.hash = '';
    return url;
  } catch {
    // The runtime's own error would quote the URL, and so its query.
    return undefined;
  }
}

/** A header's value has one character for each byte, and some servers put raw UTF-8 in a link. */
export const escapeRawBytes = (value: string): string => value.replace(/[\x80-\xff]/g, escape);
