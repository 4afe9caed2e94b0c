import { FULL } from '../host/build.js';
import { encodeFields, entriesOf, type Field, flatten } from './fields.js';
import { nameOfPair, percentEncode } from './url.js';

/** What `.query()` takes: an object, pairs, `URLSearchParams` or ready-made text. */
export type QueryValues = string | object;

/** Merges the values of `.query()` into a query. A name replaces its earlier fields. */
export function addQuery(query: readonly Field[], values: QueryValues): readonly Field[] {
  let added: Field[];
  let names: string[];
  if (typeof values === 'string') {
    // Each pair keeps its exact bytes, so that a signed URL stays valid.
    const text = values.replace(/^\?/, '').replace(/[# \t\r\n]/g, percentEncode);
    added = text ? text.split('&').map((text) => ({ name: nameOfPair(text), text })) : [];
    names = added.map(({ name }) => name);
  } else {
    const entries = entriesOf(values, 'query');
    added = encodeFields(flatten(entries));
    names = entries.map(([name]) => name);
  }
  if (FULL && !query.length) return added;
  const replaced = new Set(names);
  // A name takes its nested names with it, so that `{ filter: undefined }` removes `filter[a]`.
  const isKept = ({ name }: Field): boolean => {
    for (let end = name.length; end >= 0; end = name.slice(0, end).lastIndexOf('['))
      if (replaced.has(name.slice(0, end))) return false;
    return true;
  };
  return [...query.filter(isKept), ...added];
}
