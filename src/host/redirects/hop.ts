import { isStream } from '../../request/body-kinds.js';
import { headerOf } from '../../response/response.js';
import { isRedirect } from '../../response/status.js';
import { ProtocolFailure } from '../failures.js';
import { escapeRawBytes, hrefOf, resolveLink, toFullUrl } from './links.js';

/** The most redirects that `fetch` follows. */
export const MAX_REDIRECTS = 20;

/** These describe a write and its body, and go when a redirect turns it into a GET. */
const BODY_HEADERS = [
  'content-digest',
  'content-disposition',
  'content-encoding',
  'content-language',
  'content-length',
  'content-location',
  'content-md5',
  'content-range',
  'content-type',
  'digest',
  'expect',
  'repr-digest',
  'x-http-method-override',
];

/** Besides those, the headers that follow a redirect to another origin: they say what the request means, and not who asks. */
const MEANING_HEADERS = `
  a-im accept accept-charset accept-datetime accept-encoding accept-language last-event-id prefer priority range te
  cache-control max-forwards pragma user-agent want-content-digest want-digest want-repr-digest
  idempotency-key if-match if-modified-since if-none-match if-range if-unmodified-since
  depth destination if if-schedule-tag-match lock-token overwrite schedule-reply timeout
  tus-resumable upload-complete upload-length upload-offset link slug soapaction
`
  .trim()
  .split(/\s+/);

/** Whether a header may go to an origin that a redirect has led to. */
export const mayLeaveOrigin = (name: string, keepHeaders: readonly string[]): boolean =>
  MEANING_HEADERS.includes(name) ||
  BODY_HEADERS.includes(name) ||
  keepHeaders.some((kept) => kept.toLowerCase() === name);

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
  /** Whether a POST stays one through a 301 or 302 on its own origin. */
  keepMethod?: boolean | undefined;
}

/** Where a response redirects to, or `null` if it is final. */
export const locationOf = (response: Response): string | null =>
  isRedirect(response.status) ? headerOf(response, 'location') : null;

/** The request that follows a redirect, by the Fetch standard's "HTTP-redirect fetch". */
export function nextHop<Request extends Hop>(
  request: Request,
  status: number,
  location: string,
  followed: number,
  { max, keepHeaders, keepMethod }: RedirectRules,
): Request {
  if (followed >= max)
    throw new ProtocolFailure('TOO_MANY_REDIRECTS', `More than ${max} redirects`);
  if (status !== 303 && isStream(request.body)) {
    throw new ProtocolFailure('REDIRECT_WITH_STREAM', 'A stream body cannot follow a redirect');
  }
  const target = resolve(location, request.url);
  const { method } = request;
  const isSameOrigin = target.origin === toFullUrl(request.url).origin;
  const becomesGet =
    status === 303
      ? method !== 'HEAD' && (method !== 'GET' || request.body != null)
      : status <= 302 && method === 'POST' && !(keepMethod && isSameOrigin);
  const stays = (name: string): boolean =>
    !(becomesGet && BODY_HEADERS.includes(name)) &&
    (isSameOrigin || mayLeaveOrigin(name, keepHeaders));

  return {
    ...request,
    ...(becomesGet && { method: 'GET', body: undefined }),
    ...(!isSameOrigin && { hasLeftOrigin: true }),
    url: hrefOf(target),
    headers: Object.fromEntries(Object.entries(request.headers).filter(([name]) => stays(name))),
  };
}

function resolve(location: string, base: string): URL {
  const url = resolveLink(escapeRawBytes(location), base);
  if (url && /^https?:$/.test(url.protocol) && !url.username && !url.password) return url;
  throw new ProtocolFailure(
    'BAD_REDIRECT',
    'A redirect must lead to an HTTP URL without credentials',
  );
}
