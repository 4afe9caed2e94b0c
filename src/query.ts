import { isNativeBody } from './body.js';
import { check, checkObject } from './check.js';

/** What `.query()` takes: an object, pairs, `URLSearchParams` or ready-made text. */
export type QueryValues = string | object;

const isIterable = (value: object): value is Iterable<unknown> => Symbol.iterator in value;

/** The name and value pairs of an object, a list of pairs, or a `Map`, `Headers` or the like. */
export function entriesOf(values: object, subject: string): [string, unknown][] {
  if (!isIterable(checkObject(values, subject))) return Object.entries(values);
  return Array.from(values as Iterable<unknown>, (pair) => {
    check(Array.isArray(pair), subject, 'an object or pairs');
    return [String(pair[0]), pair[1]];
  });
}

/** Percent-encodes text. A lone surrogate becomes U+FFFD, as it does in any URL. */
export const encode = (text: string): string =>
  /^\w*$/.test(text) ? text : encodeURIComponent(text.replace(/\p{Cs}/gu, '\ufffd'));

/**
 * Calls `add` for each leaf of a value: lists repeat the name, objects nest as `a[b]`, dates are
 * ISO, and `null` and `undefined` are skipped. A `Blob`, bytes or a stream is a leaf too.
 */
export function flatten(
  name: string,
  value: unknown,
  add: (name: string, leaf: unknown) => void,
): void {
  if (value == null) return;
  if (isNativeBody(value)) return add(name, value);
  // `toJSON` covers dates, URLs and decimal types. It gives null for an invalid date.
  const plain: unknown = (value as { toJSON?: () => unknown }).toJSON?.call(value);
  if (plain !== undefined) value = plain;
  const isData = !/function|symbol/.test(typeof value) && !(value instanceof Promise);
  check(value !== null && isData, `"${name}"`, 'a valid value');
  if (typeof value !== 'object') add(name, `${value as string}`);
  else if (isIterable(value) && !('get' in value)) {
    for (const item of value) flatten(name, item, add);
  } else {
    for (const [key, item] of entriesOf(value, name)) flatten(`${name}[${key}]`, item, add);
  }
}

const nameOf = (pair: string): string => [...new URLSearchParams(pair).keys()].join();

/** Merges values into a query string. Pairs that are not replaced keep their exact bytes. */
export function mergeQuery(query: string, values: QueryValues): string {
  let added: string[] = [];
  let names: string[];
  if (typeof values === 'string') {
    const text = values.replace(/^\?/, '').replace(/[# \t\r\n]/g, encode);
    if (text) added = text.split('&');
    names = added.map(nameOf);
  } else {
    names = entriesOf(values, 'query').map(([name, value]) => {
      flatten(name, value, (key, leaf) => {
        check(typeof leaf === 'string', `"${key}"`, 'text in a query');
        added.push(`${encode(key)}=${encode(leaf)}`);
      });
      return name;
    });
  }
  // A name takes its nested names with it, so that `{ filter: undefined }` removes `filter[a]`.
  const isKept = (pair: string): boolean => {
    const old = nameOf(pair);
    return !names.some((name) => old === name || old.startsWith(`${name}[`));
  };
  const kept = query ? query.split('&').filter(isKept) : [];
  return [...kept, ...added].join('&');
}
