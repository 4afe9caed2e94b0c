import type { BodyFactory, SendableBody } from './body.js';
import { check } from './check.js';
import { parseUrl } from './url.js';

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
}

/** A copy whose headers, options and context can be changed without touching the original. */
export const copyRequest = (request: HawserRequest): HawserRequest => ({
  ...request,
  method: request.method.toUpperCase(),
  headers: { ...request.headers },
  options: { ...request.options },
  context: { ...request.context },
});

/** Refuses a request that no runtime could send, and makes its URL one that `fetch` takes. */
export function completeRequest(request: HawserRequest, transport: unknown): void {
  const { url, method, body, headers } = request;
  check(body == null || !/^(GET|HEAD)$/.test(method), `A ${method} request`, 'without a body');
  const parsed = parseUrl(url);
  const { protocol, host, username, password } = parsed;
  // "localhost:3000" and "htp://host" parse too. Other schemes need an app or a transport that has them.
  const isKnown = /^(https?|data|blob|file):/.test(protocol);
  check(
    isKnown || (host && (transport ?? globalThis.location)),
    'The URL',
    'absolute, as in https://host',
  );
  if (username || password) {
    // `fetch` refuses such a URL, and quotes the password in its error.
    headers.authorization ??= `Basic ${btoa(unescape(`${username}:${password}`))}`;
    parsed.username = parsed.password = '';
    request.url = parsed.href;
  } else if (!url.startsWith(protocol)) request.url = parsed.href;
}
