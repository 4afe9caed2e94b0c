import { check, checkObject } from '../check.js';
import { isFileByUri } from '../host/bodies/untagged.js';
import { FULL } from '../host/build.js';
import { isNativeBody } from './body-kinds.js';
import { percentEncode } from './url.js';

/** How deep a value in a query or a form may nest. */
const MAX_DEPTH = 64;

/** One name and value of a query or a form. */
export interface Field {
  /** The decoded name, before any `queryStyle()` applies: `tag`, `filter[since]`. */
  readonly name: string;
  /** The percent-encoded `name=value`. A field of a form has none. */
  text?: string | undefined;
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
  checkObject(values, subject);
  if (!(Symbol.iterator in values)) return Object.entries(values);
  return Array.from(values as Iterable<unknown>, (pair) => {
    check(Array.isArray(pair), subject, 'an object or pairs');
    return [String(pair[0]), pair[1]];
  });
}

const isNested = (value: unknown): value is object =>
  !!value && typeof value === 'object' && !(FULL && isFileByUri(value)) && !isNativeBody(value);

/**
 * What a value stands for. `toJSON` covers dates, URLs and decimal types, and gives null for an invalid date.
 * `toString` counts for an object that has no members to list, such as a `RegExp` or an ID with private fields.
 */
function plainOf(given: unknown): unknown {
  if (!isNested(given)) return given;
  const value = given as { toJSON?(): unknown; toString?(): string };
  if (value.toJSON) return value.toJSON();
  const text = !(Symbol.iterator in given) && !Object.keys(given).length && value.toString?.();
  return text && !text.startsWith('[object ') ? text : given;
}

/**
 * A field for each leaf of each value: lists of leaves repeat the name, other lists nest as `a[0]` and
 * objects as `a[b]`, dates are ISO, and `null` and `undefined` are skipped. A `Blob`, bytes or a stream
 * is a leaf too. A value that is circular, or more than 64 levels deep, is a `TypeError`.
 */
export function flatten(entries: [string, unknown][]): Field[] {
  const fields: Field[] = [];
  function visit(name: string, given: unknown, path: (string | number)[]): void {
    if (given == null) return;
    const plain = plainOf(given);
    check(
      plain != null && typeof plain !== 'function' && !(plain instanceof Promise),
      `"${name}"`,
      'a valid value',
    );
    if (!isNested(plain)) {
      fields.push({
        name,
        value: typeof plain === 'object' ? plain : `${plain as string}`,
        path,
        step: fields,
      });
      return;
    }
    check(
      path.length <= MAX_DEPTH,
      `"${path[0]}"`,
      `at most ${MAX_DEPTH} levels deep, and not circular`,
    );
    if (Symbol.iterator in plain && !('get' in plain)) {
      const items = [...(plain as Iterable<unknown>)];
      const isIndexed = typeof path.at(-1) === 'number' || items.map(plainOf).some(isNested);
      items.forEach((item, index) =>
        visit(isIndexed ? `${name}[${index}]` : name, item, [...path, index]),
      );
    } else {
      for (const [key, item] of entriesOf(plain, name))
        visit(`${name}[${key}]`, item, [...path, key]);
    }
  }
  for (const [name, value] of entries) visit(name, value, [name]);
  return fields;
}

/** Gives each field its `text`, for a query or a URL-encoded form. */
export function encodeFields(fields: Field[]): Field[] {
  for (const field of fields) {
    const { name, value } = field;
    check(typeof value === 'string', `"${name}"`, 'text; use .formData() for files');
    field.text = `${percentEncode(name)}=${percentEncode(value)}`;
  }
  return fields;
}

export const joinFields = (fields: readonly Field[], style: FieldStyle | undefined): string =>
  (style?.(fields) ?? fields).map(({ text }) => text).join('&');
