import { mergeRecords } from './layers.js';
import { entriesOf } from './values.js';

type HeaderValue = string | number | boolean | null | undefined;

/** What `.headers()` takes: an object, pairs or `Headers`. `undefined` removes a header. */
export type HeaderValues<Names = Record<string, HeaderValue>> =
  | Iterable<readonly [string, HeaderValue]>
  | string[][]
  | { readonly [Name in keyof Names]: HeaderValue };

/** A function that gives the `Authorization` value, or nothing to send none. */
export type AuthProvider = () => string | null | undefined | PromiseLike<string | null | undefined>;

/** Headers by lower-case name. `undefined` removes an earlier one, and `authorization` may be a function. */
export type HeaderLayer = Record<string, string | AuthProvider | undefined>;

export function toHeaderLayer(values: object): HeaderLayer {
  const layer: Record<string, string | undefined> = {};
  for (const [spelt, value] of entriesOf(values, 'headers') as [string, HeaderValue][]) {
    const name = spelt.toLowerCase();
    // Repeated pairs add up, as in `Headers`; in an object the later spelling wins.
    const earlier =
      Array.isArray(values) && typeof layer[name] === 'string'
        ? layer[name] + (name === 'cookie' ? '; ' : ', ')
        : '';
    layer[name] = value == null ? undefined : earlier + value;
  }
  return layer;
}

export function mergeHeaders(latestFirst: HeaderLayer[]): HeaderLayer {
  const headers = mergeRecords(latestFirst);
  for (const name in headers) if (headers[name] === undefined) delete headers[name];
  return headers;
}
