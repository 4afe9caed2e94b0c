import { type BodyFactory, type SendableBody, tagOf } from '../body/encode.js';
import { check } from '../check.js';
import { parseUrl } from '../client/url.js';

/** Options for `fetch` that have no method of their own. Unknown keys are passed on as they are. */
export type FetchOptions = Omit<RequestInit, 'method' | 'headers' | 'body' | 'signal'> & {
  [key: string]: unknown;
};

/** A plain description of a request. Each middleware gets a copy of its own to change. */
export interface HawserRequest<Context = unknown> {
  /** The absolute URL. */
  url: string;
  /** In upper case. */
  method: string;
  /** With names in lower case. */
  headers: Record<string, string>;
  /** A function stands for a body that is made anew each time it is sent. */
  body: SendableBody | BodyFactory | undefined;
  /** Set only if something can abort the call. */
  signal: AbortSignal | undefined;
  options: FetchOptions;
  /** The values from `.context()`. Never sent. */
  context: Context & Record<string | symbol, unknown>;
  /** Counts from 0. */
  attempt: number;
  /** Set on a second request that races the first, as `hedge()` sends. */
  isHedge?: boolean;
  /** Set once `followRedirects` has changed origin: from then on, another server may have chosen the request. */
  hasLeftOrigin?: boolean;
}

function copyHeaders(given: Record<string, string>): Record<string, string> {
  const headers: Record<string, string> = {};
  for (const spelt in given) {
    const name = spelt.toLowerCase();
    const value = given[spelt];
    if (value == null) delete headers[name];
    else headers[name] = value;
  }
  return headers;
}

/**
 * A copy whose headers, options and context can be changed without touching the original.
 * Its header names are in lower case: of two spellings the later stays, and `undefined` removes.
 * A `URL` object in `url` becomes text, and a `FormData` loses a content type, which lacks its boundary.
 */
export function copyRequest(request: HawserRequest): HawserRequest {
  // On Node 20 a spread gives each copy of a copy a new shape, which slows all code that reads one.
  const copy = Object.assign({}, request);
  // `toUpperCase` leaves the compiled code, even for text that it does not change.
  if (request.method !== 'GET') copy.method = request.method.toUpperCase();
  copy.url = (request.url as unknown as URL | undefined)?.href ?? request.url;
  copy.headers = copyHeaders(request.headers);
  if (typeof copy.body === 'object' && tagOf(copy.body) === 'FormData')
    delete copy.headers['content-type'];
  copy.options = { ...request.options };
  copy.context = { ...request.context };
  return copy;
}

/** Nearly every URL is like this one, and so is parsed by the transport alone. */
const isComplete = (url: string): boolean => !url.includes('@') && /^https?:\/\//.test(url);

/** Makes a request's URL absolute, and moves its credentials to a header. */
export function completeUrl(request: HawserRequest): void {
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
