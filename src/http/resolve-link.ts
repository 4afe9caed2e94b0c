/** Resolves a link that a server gave, without its fragment. `undefined` if it is no URL. */
export function resolveLink(link: string, base: string): URL | undefined {
  try {
    const url = new URL(link, base);
    url.hash = '';
    return url;
  } catch {
    // The runtime's own error would quote the URL, and so its query.
    return undefined;
  }
}

/** A header's value has one character for each byte, and some servers put raw UTF-8 in a link. */
export const escapeRawBytes = (value: string): string => value.replace(/[\x80-\xff]/g, escape);
