import { isNativeBody } from '../body/encode.js';
import { check, checkObject } from '../check.js';

/** How deep a value in a query or a form may nest. */
const MAX_DEPTH = 64;

/** The name and value pairs of an object, a list of pairs, or a `Map`, `Headers` or the like. */
export function entriesOf(values: object, subject: string): [string, unknown][] {
  if (!(Symbol.iterator in checkObject(values, subject))) return Object.entries(values);
  return Array.from(values as Iterable<unknown>, (pair) => {
    check(Array.isArray(pair), subject, 'an object or pairs');
    return [String(pair[0]), pair[1]];
  });
}

const isData = (value: unknown): value is NonNullable<unknown> =>
  value !== null &&
  typeof value !== 'function' &&
  typeof value !== 'symbol' &&
  !(value instanceof Promise);

/**
 * Calls `add` for each leaf of a value: lists repeat the name, objects nest as `a[b]`, dates are
 * ISO, and `null` and `undefined` are skipped. A `Blob`, bytes or a stream is a leaf too. A value
 * that is circular, or more than 64 levels deep, is a `TypeError`.
 */
export function flatten(
  name: string,
  value: unknown,
  add: (name: string, leaf: unknown) => void,
): void {
  const visit = (key: string, given: unknown, parents: unknown[]): void => {
    if (given == null) return;
    if (isNativeBody(given)) return add(key, given);
    // `toJSON` covers dates, URLs and decimal types. It gives null for an invalid date.
    const json: unknown = (given as { toJSON?: () => unknown }).toJSON?.call(given);
    const plain = json === undefined ? given : json;
    check(isData(plain), `"${key}"`, 'a valid value');
    if (typeof plain !== 'object') return add(key, `${plain as string}`);
    const isBounded = parents.length < MAX_DEPTH && !parents.includes(given);
    check(isBounded, `"${name}"`, `at most ${MAX_DEPTH} levels deep, and not circular`);
    const path = [...parents, given];
    if (Symbol.iterator in plain && !('get' in plain)) {
      for (const item of plain as Iterable<unknown>) visit(key, item, path);
    } else {
      for (const [inner, item] of entriesOf(plain, key)) visit(`${key}[${inner}]`, item, path);
    }
  };
  visit(name, value, []);
}
