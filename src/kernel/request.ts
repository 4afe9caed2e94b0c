import type { BodyFactory, SendableBody } from '../http/bodies.js';

/** Like `Partial`, and each member takes `undefined` under `exactOptionalPropertyTypes` too. */
export type Optional<Members> = { [Name in keyof Members]?: Members[Name] | undefined };

/** Options for `fetch` that have no method of their own. Unknown keys are passed on as they are. */
export type FetchOptions = Optional<Omit<RequestInit, 'method' | 'headers' | 'body' | 'signal'>> & {
  [key: string]: unknown;
};

/** A plain description of a request. Each middleware gets a copy of its own to change. */
export interface HawserRequest<Context = unknown> {
  /** The absolute URL. */
  url: string;
  /** The method, in upper case. */
  method: string;
  /** The headers, with their names in lower case. */
  headers: Record<string, string>;
  /** A function stands for a body that is made anew each time it is sent. */
  body: SendableBody | BodyFactory | undefined;
  /** Aborts on a timeout or on the caller's signals. It is `undefined` if nothing can abort the call. */
  signal: AbortSignal | undefined;
  options: FetchOptions;
  /** The values from `.context()`. Never sent. */
  context: Context & Record<string | symbol, unknown>;
  /** The number of the attempt, from 0. */
  attempt: number;
  /** Set on a second request that races the first, as `hedge()` sends. */
  isHedge?: boolean;
  /** Set once `followRedirects` has changed origin: from then on, another server may have chosen the request. */
  hasLeftOrigin?: boolean;
}

type HeaderValue = string | readonly string[] | number | boolean | null | undefined;

/** What `.headers()` takes: an object, pairs or `Headers`. `undefined` removes a header. */
export type HeaderValues<Names = Record<string, HeaderValue>> =
  | Iterable<readonly [string, HeaderValue]>
  | string[][]
  | { readonly [Name in keyof Names]: HeaderValue };

/** A function that gives the `Authorization` value, or nothing to send none. */
export type AuthProvider = () => string | null | undefined | PromiseLike<string | null | undefined>;

/** Adds headers under their names in lower case. `undefined` removes one. */
export function addHeaders(
  headers: Record<string, string>,
  added: Record<string, string | undefined>,
): Record<string, string> {
  for (const name in added) {
    if (added[name] == null) delete headers[name.toLowerCase()];
    else headers[name.toLowerCase()] = added[name];
  }
  return headers;
}

/** The name and value pairs of an object, or of a list, `Map`, `Headers` or the like. */
export const pairsOf = (values: object): [string, unknown][] =>
  Symbol.iterator in values ? [...(values as Iterable<[string, unknown]>)] : Object.entries(values);

/** A request whose headers, options and context can be changed without touching the original. */
export const ownCopy = (request: HawserRequest): HawserRequest => ({
  ...request,
  headers: addHeaders({}, request.headers),
  options: { ...request.options },
  context: { ...request.context },
});
