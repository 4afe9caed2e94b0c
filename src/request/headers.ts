import { check, TOKEN } from '../check.js';
import { FULL } from '../host/build.js';
import { PSEUDO_HEADER } from '../host/framing.js';
import { entriesOf } from './fields.js';

type HeaderValue = string | readonly string[] | number | boolean | null | undefined;

/** What `.headers()` takes: an object, pairs or `Headers`. `undefined` removes a header. */
export type HeaderValues<Names = Record<string, HeaderValue>> =
  | Iterable<readonly [string, HeaderValue]>
  | string[][]
  | { readonly [Name in keyof Names]: HeaderValue };

/** A function that gives the `Authorization` value, or nothing to send none. */
export type AuthProvider = () => string | null | undefined | PromiseLike<string | null | undefined>;

/**
 * A client's headers. A list, since an object with thousands of names is fifty times as slow to copy. Each call
 * asks an `AuthProvider` for its value.
 */
export type HeaderList = readonly (readonly [name: string, value: string | AuthProvider])[];

/** A header's value as it is sent. As with `fetch`, the white space around it is dropped. */
function toLine(name: string, value: unknown): string {
  const line = /[^\t\n\r ](.*[^\t\n\r ])?/s.exec(String(value))?.[0] ?? '';
  const isValid = TOKEN.test(name) && Object(value) !== value && !/[^\t -~\x80-\xff]/.test(line);
  // The name is shown up to a colon only, in case a whole header line was passed as the name.
  if (isValid) return line;
  throw new TypeError(
    `The header "${name.replace(/(.):.+/s, '$1:')}" must have a valid name and one line of Latin-1 text`,
  );
}

/** Whether a header needs neither a change nor a closer look, as is so of most. */
const isPlain = (name: string, value: unknown): value is string =>
  typeof value === 'string' && /^[a-z\d-]+$/.test(name) && /^(?:[!-~][ -~]*)?[!-~]$/.test(value);

/** Repeated pairs and lists add up, as in `Headers`. In an object, the later of two spellings wins. */
export function addHeaders(headers: HeaderList, values: object): HeaderList {
  const added = new Map<string, string | undefined>();
  for (const [spelt, value] of entriesOf(values, 'headers')) {
    const name = spelt.toLowerCase();
    // Node lists the method and the path of an HTTP/2 request among its headers.
    if (FULL && PSEUDO_HEADER.test(name)) continue;
    const earlier = (Array.isArray(values) && added.get(name)) || [];
    const lines = value == null ? undefined : ([] as unknown[]).concat(earlier, value);
    added.set(
      name,
      lines?.map((line) => toLine(spelt, line)).join(FULL && name === 'cookie' ? '; ' : ', '),
    );
  }
  const merged = headers.filter(([name]) => !added.has(name));
  added.forEach((value, name) => value === undefined || merged.push([name, value]));
  return merged;
}

/** A request's headers, checked, under their names in lower case. `undefined` removes one. */
export function copyHeaders(headers: Record<string, unknown>): Record<string, string> {
  if (!FULL) return Object.fromEntries(addHeaders([], headers)) as Record<string, string>;
  // The same, in a third of the time.
  check(!(Symbol.iterator in headers), "A request's headers", 'in a plain object');
  const copy: Record<string, string> = {};
  for (const name in headers) {
    const value = headers[name];
    if (isPlain(name, value)) copy[name] = value;
    else if (value == null) delete copy[name.toLowerCase()];
    else copy[name.toLowerCase()] = toLine(name, value);
  }
  return copy;
}
