/** An HTTP URL as the URL standard normalises it, without its fragment. */
export interface Location {
  origin: string;
  /** With the query. */
  path: string;
  href: string;
}

/** A path and query that the standard leaves as they are: no dot segments, and nothing to escape. */
const NORMAL_PATH = /(?:\/(?!\.|%2[eE])[\w.~%,=:@+-]*)+(?:\?[\w.~%&=+,:/@-]+)?$/y;
const MAX_CHECKED_LENGTH = 2048;

let lastOrigin: string | undefined;

/** Most URLs are on the origin of the one before and already normal, which is far quicker to check than to parse. */
export function locate(url: string): Location {
  if (lastOrigin && url.length <= MAX_CHECKED_LENGTH && url.startsWith(lastOrigin)) {
    NORMAL_PATH.lastIndex = lastOrigin.length;
    if (NORMAL_PATH.test(url))
      return { origin: lastOrigin, path: url.slice(lastOrigin.length), href: url };
  }
  const { origin, pathname, search, hash, href } = new URL(url);
  lastOrigin = origin;
  return { origin, path: pathname + search, href: hash ? href.slice(0, -hash.length) : href };
}
