import { hrefOf } from '../../src/host/redirects/links.js';
import type { HawserRequest } from '../../src/index.js';
import { parseUrl } from '../../src/request/url.js';
import { headerOf, withBody } from '../../src/response/response.js';
import { hasBody } from '../common/body-length.js';
import { makeResponse } from '../common/whole-body.js';
import type { Entry } from './entry.js';

/**
 * Where a response came from: the cache (`hit`), the cache past its lifetime (`stale`), the cache
 * once the origin had confirmed it (`revalidated`), or the origin (`miss`).
 */
export type CacheStatus = 'hit' | 'stale' | 'revalidated' | 'miss';

/** Our member of the `Cache-Status` header (RFC 9211). */
const MEMBERS: Record<CacheStatus, string> = {
  hit: 'Hawser; hit',
  stale: 'Hawser; hit; detail=stale',
  revalidated: 'Hawser; fwd=stale; fwd-status=304',
  miss: 'Hawser; fwd=miss',
};

/**
 * Tells where a response came from.
 * @example cacheStatus(await api.get('/users')) === 'hit'
 */
export function cacheStatus(response: Response): CacheStatus {
  const header = headerOf(response, 'cache-status') ?? '';
  const statuses = Object.keys(MEMBERS) as CacheStatus[];
  return statuses.find((status) => header.endsWith(MEMBERS[status])) ?? 'miss';
}

/** Marks a response from the origin. */
export function asMiss(response: Response): Response {
  try {
    response.headers.append('cache-status', MEMBERS.miss);
    return response;
  } catch {
    // The headers from `fetch` are read-only. An opaque response cannot be copied either.
    return response.status ? asMiss(withBody(response, response.body)) : response;
  }
}

/** Builds the response that an entry gives to a request. */
export function respond(
  request: HawserRequest,
  entry: Entry,
  age: number,
  source: CacheStatus,
): Response {
  let { status, statusText, body } = entry;
  const headers = new Headers(entry.headers);
  // RFC 9111 section 5.1: `Age` says that the origin was not asked.
  if (source !== 'revalidated') headers.set('age', String(Math.floor(age / 1000)));
  headers.append('cache-status', MEMBERS[source]);

  const range = rangeFor(request, entry);
  if (range) {
    const [first, last] = range;
    headers.set('content-range', `bytes ${first}-${last}/${body.length}`);
    headers.set('content-length', String(last - first + 1));
    [status, statusText, body] = [206, 'Partial Content', body.subarray(first, last + 1)];
  }
  const head = {
    status,
    statusText,
    headers,
    url: hrefOf(parseUrl(request.url)),
    redirected: false,
  };
  return makeResponse(head, hasBody(request.method, status) ? body : null);
}

/** The first and last byte of a request's one range, if the entry can supply it (RFC 9110 section 14.1.2). */
export function rangeFor(
  { method, headers }: HawserRequest,
  entry: Entry,
): [number, number] | undefined {
  const [, from, to] = /^bytes=(\d*)-(\d*)$/.exec(headers.range ?? '') ?? [];
  // Ranges count the bytes as sent, and the entry holds them decoded.
  if (
    !(from || to) ||
    method !== 'GET' ||
    entry.status !== 200 ||
    entry.headers['content-encoding']
  )
    return undefined;
  const size = entry.body.length;
  const first = from ? Number(from) : Math.max(0, size - Number(to));
  const last = from && to ? Math.min(Number(to), size - 1) : size - 1;
  return first <= last ? [first, last] : undefined;
}
