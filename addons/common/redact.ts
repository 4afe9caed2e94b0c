import { hrefOf, toFullUrl } from '../../src/host/redirects/links.js';
import type { HawserRequest } from '../../src/index.js';
import { describeUrl } from '../../src/request/url.js';

/** What stands in for a secret. */
export const REDACTED = 'REDACTED';

/** A request's URL without its credentials and fragment, or the values of its query and its placeholders. */
export function redactUrl(request: Pick<HawserRequest, 'url' | 'placeholders'>): string {
  const url = toFullUrl(request.url);
  const query = url.search && `?${redactPairs(url.search.slice(1))}`;
  url.username = url.password = url.search = url.hash = '';
  const isData = url.protocol === 'data:';
  return (request.placeholders || isData ? describeUrl(request) : hrefOf(url)) + query;
}

/** Pair by pair, so that the names keep their encoding. A piece with no value may be a bare token, with its padding. */
export const redactPairs = (text: string): string =>
  text.replace(/[^&]+/g, (pair) => (/^[^=]*=(?==*[^=])/.exec(pair)?.[0] ?? '') + REDACTED);
