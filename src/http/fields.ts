import { check, checkObject } from '../check.js';
import { isFileByUri, isNativeBody } from './bodies.js';

/** How deep a value in a query or a form may nest. */
const MAX_DEPTH = 64;

/** One name and value of a query or a form. */
export interface Field {
  /** The decoded name, before any `queryStyle()` applies: `tag`, `filter[since]`. */
  readonly name: string;
  /** The percent-encoded `name=value`. A file has none, nor has a name that only removes earlier ones. */
  readonly text?: string | undefined;
  /** The value: text, or in a multipart form a file. A field from a ready-made query string has none. */
  readonly value?: unknown;
  /** The keys and the indices that lead to a value inside a list or an object. */
  readonly path?: readonly (string | number)[] | undefined;
  /**
   * Identifies the `.query()` call that added the field, so that a later call's fields can replace an earlier one's.
   */
  readonly step?: object;
}

/** Gives the fields to send in place of a query's or a form's own. */
export type FieldStyle = (fields: readonly Field[], isMultipart?: boolean) => readonly Field[];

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

/**
 * The result of `toString` for an object that has no members to list, such as a `RegExp` or an ID with
 * private fields.
 */
function ownText(value: unknown): string | undefined {
  if (!value || typeof value !== 'object' || Symbol.iterator in value) return undefined;
  const said = !Object.keys(value).length && (value as { toString?: () => unknown }).toString?.();
  return typeof said === 'string' && !said.startsWith('[object ') ? said : undefined;
}

/** `toJSON` covers dates, URLs and decimal types. It gives null for an invalid date. */
function plainOf(given: unknown): unknown {
  const json: unknown = (given as { toJSON?: () => unknown } | null)?.toJSON?.();
  return json === undefined ? (ownText(given) ?? given) : json;
}

const isLeaf = (given: unknown): boolean => isNativeBody(given) || isFileByUri(given);

const isNested = (given: unknown): boolean =>
  !!given && !isLeaf(given) && typeof plainOf(given) === 'object';

/**
 * Calls `add` for each leaf of a value: lists of leaves repeat the name, other lists nest as `a[0]` and
 * objects as `a[b]`, dates are ISO, and `null` and `undefined` are skipped. A `Blob`, bytes or a stream
 * is a leaf too. A value that is circular, or more than 64 levels deep, is a `TypeError`.
 */
export function flatten(
  name: string,
  value: unknown,
  add: (name: string, leaf: unknown, path?: Field['path']) => void,
): void {
  if (typeof value === 'string' || typeof value === 'number') return add(name, `${value}`);
  const visit = (
    key: string,
    given: unknown,
    path: (string | number)[],
    parents: unknown[],
  ): void => {
    if (given == null) return;
    if (isLeaf(given)) return add(key, given, path);
    const plain = plainOf(given);
    check(isData(plain), `"${key}"`, 'a valid value');
    if (typeof plain !== 'object') return add(key, `${plain as string}`, path);
    const isBounded = parents.length < MAX_DEPTH && !parents.includes(given);
    check(isBounded, `"${name}"`, `at most ${MAX_DEPTH} levels deep, and not circular`);
    const around = [...parents, given];
    if (Symbol.iterator in plain && !('get' in plain)) {
      const items = [...(plain as Iterable<unknown>)];
      const isIndexed = typeof path[parents.length] === 'number' || items.some(isNested);
      items.forEach((item, index) =>
        visit(isIndexed ? `${key}[${index}]` : key, item, [...path, index], around),
      );
    } else {
      for (const [inner, item] of entriesOf(plain, key))
        visit(`${key}[${inner}]`, item, [...path, inner], around);
    }
  };
  visit(name, value, [name], []);
}
