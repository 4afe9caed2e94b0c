import { entriesOf, type Field, type FieldStyle, flatten } from '../http/fields.js';
import { nameOfPair, percentEncode } from '../http/url.js';
import type { Parts } from '../kernel/parts.js';
import type { Settings } from '../kernel/settings.js';
import { joinUrl, type QueryValues } from '../kernel/target.js';

/** The fields of a ready-made query. Each keeps its exact bytes, so that a signed URL stays valid. */
export const splitQuery = (query: string): Field[] =>
  query ? query.split('&').map((text) => ({ name: nameOfPair(text), text })) : [];

/**
 * The fields for the values of `.query()`. Each name also gets a field without text, which removes earlier
 * ones of that name.
 */
function toFields(values: QueryValues): Field[] {
  if (typeof values === 'string')
    return splitQuery(values.replace(/^\?/, '').replace(/[# \t\r\n]/g, percentEncode));
  const fields: Field[] = [];
  const add = (name: string, value: unknown, path?: Field['path']): void => {
    if (typeof value !== 'string') throw new TypeError(`"${name}" must be text in a query`);
    const text = `${percentEncode(name)}=${percentEncode(value)}`;
    fields.push({ name, text, value, path, step: fields });
  };
  for (const [name, value] of entriesOf(values, 'query')) {
    fields.push({ name });
    flatten(name, value, add);
  }
  return fields;
}

/** Takes nested values too. A name replaces its earlier fields. */
export const addQuery: Parts['query'] = (query, values) => {
  const added = toFields(values);
  if (!query.length) return added;
  const names = new Set(added.map(({ name }) => name));
  // A name takes its nested names with it, so that `{ filter: undefined }` removes `filter[a]`.
  const isReplaced = (name: string): boolean => {
    for (let end = name.length; end >= 0; end = name.slice(0, end).lastIndexOf('[')) {
      if (names.has(name.slice(0, end))) return true;
    }
    return false;
  };
  return [...query, ...added].filter(
    ({ name, text }, index) => text !== undefined && (index >= query.length || !isReplaced(name)),
  );
};

/** The style that names the fields of queries and forms: that of the latest addon with one. */
export const styleOf = ({ addons }: Settings): FieldStyle | undefined =>
  addons.findLast((addon) => addon.fieldStyle)?.fieldStyle;

/** A client's URL as text, with its query in that style. */
export function styledUrl(settings: Settings): string {
  const { path, query } = settings.target;
  return joinUrl({ path, query: styleOf(settings)?.(query) ?? query });
}
