import { check } from './check.js';
import { entriesOf } from './query.js';

type HeaderValue = string | number | boolean | null | undefined;

/** What `.headers()` takes: an object, pairs or `Headers`. `undefined` removes a header. */
export type HeaderValues<Names = Record<string, HeaderValue>> =
  | Iterable<readonly [string, HeaderValue]>
  | string[][]
  | { readonly [Name in keyof Names]: HeaderValue };

/** A function that gives the `Authorization` value, or nothing to send none. */
export type AuthProvider = () => string | null | undefined | PromiseLike<string | null | undefined>;

/** RFC 9110 section 5.6.2: what a header name or a method may consist of. */
export const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;

export function checkHeader(name: string, value: unknown): string {
  // The name is shown up to a colon only, in case a whole header line was passed as the name.
  if (
    !TOKEN.test(name) ||
    /object|function|symbol/.test(typeof value) ||
    /[^\t -~\x80-\xff]/.test(value as string)
  ) {
    throw new TypeError(
      `The header "${name.replace(/:.+/s, ':')}" must have a valid name and one line of Latin-1 text`,
    );
  }
  return String(value);
}

/** Merges headers into a copy of a record with lower-case names. */
export function mergeHeaders<Value>(
  current: Record<string, Value>,
  values: object,
): Record<string, Value | string> {
  const merged: Record<string, Value | string> = { ...current };
  const seen: Record<string, string> = Object.create(null) as Record<string, string>;
  for (const [name, value] of entriesOf(values, 'headers')) {
    const key = name.toLowerCase();
    if (value == null) delete merged[key];
    else {
      const text = checkHeader(name, value);
      // Repeated pairs add up, as in `Headers`; in an object the later spelling wins.
      merged[key] = seen[key] =
        Array.isArray(values) && key in seen ? `${seen[key]}, ${text}` : text;
    }
  }
  return merged;
}

export function checkMethod(method: string): string {
  check(typeof method === 'string' && TOKEN.test(method), 'The method', 'a word such as GET');
  return method.toUpperCase();
}
