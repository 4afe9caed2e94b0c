import { isRedirect, isStream } from '../../src/index.js';
import { escapeRawBytes, resolveLink } from './resolve-link.js';

/** The most redirects that `fetch` follows. */
export const MAX_REDIRECTS = 20;

/** These describe the body, and go when it does. */
const BODY_HEADERS = [
  'content-encoding',
  'content-language',
  'content-length',
  'content-location',
  'content-type',
];

/** The headers that may follow a redirect to another origin: none of them identifies the caller. */
const SAFE_HEADERS = [
  'accept',
  'accept-encoding',
  'accept-language',
  'cache-control',
  'content-encoding',
  'content-language',
  'content-length',
  'content-type',
  'if-modified-since',
  'if-none-match',
  'if-range',
  'range',
  'user-agent',
];

/** The parts of a request that a redirect changes. */
export interface Hop {
  url: string;
  method: string;
  headers: Record<string, string>;
  body?: unknown;
}

/** How redirects are followed. */
export interface RedirectRules {
  max: number;
  keepHeaders: readonly string[];
}

/** A redirect that cannot be followed. As with `fetch`, callers meet it as a network error. */
export class RedirectFailure extends TypeError {
  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

/** Where a response redirects to, or `null` if it is final. */
export const locationOf = (response: Response): string | null =>
  isRedirect(response.status) ? response.headers.get('location') : null;

/** The request that follows a redirect, by the Fetch standard's "HTTP-redirect fetch". */
export function nextHop<Request extends Hop>(
  request: Request,
  status: number,
  location: string,
  followed: number,
  { max, keepHeaders }: RedirectRules,
): Request {
  if (followed >= max)
    throw new RedirectFailure('TOO_MANY_REDIRECTS', `More than ${max} redirects`);
  if (status !== 303 && isStream(request.body)) {
    throw new RedirectFailure('REDIRECT_WITH_STREAM', 'A stream body cannot follow a redirect');
  }
  const target = resolve(location, request.url);
  const { method } = request;
  const becomesGet =
    status === 303 ? method !== 'GET' && method !== 'HEAD' : status <= 302 && method === 'POST';
  const isSameOrigin = target.origin === new URL(request.url).origin;
  const stays = (name: string): boolean =>
    !(becomesGet && BODY_HEADERS.includes(name)) &&
    (isSameOrigin ||
      SAFE_HEADERS.includes(name) ||
      keepHeaders.some((kept) => kept.toLowerCase() === name));

  return {
    ...request,
    ...(becomesGet && { method: 'GET', body: undefined }),
    url: target.href,
    headers: Object.fromEntries(
      Object.entries(request.headers).filter(([name]) => stays(name.toLowerCase())),
    ),
  };
}

function resolve(location: string, base: string): URL {
  const url = resolveLink(escapeRawBytes(location), base);
  if (url && /^https?:$/.test(url.protocol) && !url.username && !url.password) return url;
  throw new RedirectFailure(
    'BAD_REDIRECT',
    'A redirect must lead to an HTTP URL without credentials',
  );
}

/** Makes a response, and its clones, say that redirects led to it. */
export function markRedirected(response: Response): Response {
  const clone = response.clone.bind(response);
  return Object.defineProperties(response, {
    redirected: { value: true, configurable: true },
    clone: { value: () => markRedirected(clone()), configurable: true },
  });
}
