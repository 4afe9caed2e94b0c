import { isNativeBody } from '../body/encode.js';
import { check, checkObject } from '../check.js';

/** How deep a value in a query or a form may nest. */
const MAX_DEPTH = 64;

/** The name and value pairs of an object, a list of pairs, or a `Map`, `Headers` or the like. */
export function entriesOf(values: object, subject: string): [string, unknown][] {
  // `Object.entries` takes three times as long on an object that nothing has listed before.
  if (!(Symbol.iterator in checkObject(values, subject)))
    return Object.keys(values).map((name) => [name, values[name as keyof object]]);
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

/** What an object with nothing to list says of itself, as a `RegExp` or an ID with private fields does. */
function ownText(value: unknown): string | undefined {
  if (!value || typeof value !== 'object' || Symbol.iterator in value) return undefined;
  const text = (value as { toString?: () => unknown }).toString;
  const said = typeof text === 'function' && !Object.keys(value).length && text.call(value);
  return typeof said === 'string' && !said.startsWith('[object ') ? said : undefined;
}

/** `toJSON` covers dates, URLs and decimal types. It gives null for an invalid date. */
function plainOf(given: unknown): unknown {
  const json: unknown = (given as { toJSON?: () => unknown } | null)?.toJSON?.call(given);
  return json === undefined ? (ownText(given) ?? given) : json;
}

const isNested = (given: unknown): boolean =>
  !!given && !isNativeBody(given) && typeof plainOf(given) === 'object';

/**
 * Calls `add` for each leaf of a value: lists of leaves repeat the name, other lists nest as `a[0]` and
 * objects as `a[b]`, dates are ISO, and `null` and `undefined` are skipped. A `Blob`, bytes or a stream
 * is a leaf too. A value that is circular, or more than 64 levels deep, is a `TypeError`.
 */
export function flatten(
  name: string,
  value: unknown,
  add: (name: string, leaf: unknown) => void,
): void {
  if (typeof value === 'string' || typeof value === 'number') return add(name, `${value}`);
  const visit = (key: string, given: unknown, parents: unknown[], isItem?: boolean): void => {
    if (given == null) return;
    if (isNativeBody(given)) return add(key, given);
    const plain = plainOf(given);
    check(isData(plain), `"${key}"`, 'a valid value');
    if (typeof plain !== 'object') return add(key, `${plain as string}`);
    const isBounded = parents.length < MAX_DEPTH && !parents.includes(given);
    check(isBounded, `"${name}"`, `at most ${MAX_DEPTH} levels deep, and not circular`);
    const path = [...parents, given];
    if (Symbol.iterator in plain && !('get' in plain)) {
      const items = [...(plain as Iterable<unknown>)];
      const isIndexed = isItem ?? items.some(isNested);
      items.forEach((item, index) => visit(isIndexed ? `${key}[${index}]` : key, item, path, true));
    } else {
      for (const [inner, item] of entriesOf(plain, key)) visit(`${key}[${inner}]`, item, path);
    }
  };
  visit(name, value, []);
}
