import { signalOf, withSignal } from '../signals.js';
import { type BodyFactory, dropTypeOfForm, type SendableBody } from './body-kinds.js';
import { copyHeaders } from './headers.js';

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
  /** Set if the call's URL has placeholders: its path with them filled, and unfilled. Errors and logs show the second. */
  placeholders?: { readonly path: string; readonly template?: string | undefined } | undefined;
  /** Set on a second request that races the first, as `hedge()` sends. */
  isHedge?: boolean;
  /** Set once a redirect has led to another origin: from then on, another server may have chosen the request. */
  hasLeftOrigin?: boolean;
  /** Headers that are sent even though the request has left its origin, because they were chosen for its URL. */
  keepHeaders?: readonly string[];
}

/**
 * A copy whose headers, options and context can be changed without touching the original. What middleware may
 * have written loosely is put right: the method is in upper case, and the headers are as `.headers()` makes them.
 */
export function copyRequest(request: HawserRequest): HawserRequest {
  const copy = withSignal(request, signalOf(request));
  copy.url = (copy.url as unknown as URL | undefined)?.href ?? copy.url;
  copy.method = copy.method.toUpperCase();
  copy.headers = copyHeaders(copy.headers);
  copy.options = { ...copy.options };
  copy.context = { ...copy.context };
  dropTypeOfForm(copy.body, copy.headers);
  return copy;
}
