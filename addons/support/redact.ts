/** What stands in for a secret. */
export const REDACTED = 'REDACTED';

/** A URL without its credentials, fragment and query values, any of which may be secret. */
export function redactUrl(text: string): string {
  const url = new URL(text);
  url.username = url.password = url.hash = '';
  // A piece with no "=" may be a bare token.
  url.search = url.search
    .slice(1)
    .replace(/[^&]+/g, (pair) => pair.slice(0, pair.indexOf('=') + 1) + REDACTED);
  return url.href;
}
