import { Layers } from './layers.js';
import { entriesOf, type Field, flatten } from './values.js';

/** What `.query()` takes: an object, pairs, `URLSearchParams` or ready-made text. */
export type QueryValues = string | object;

/** Unset until a URL has one. */
export type Query = Layers<Field[]> | undefined;

/** Percent-encodes text. A lone surrogate becomes U+FFFD, as it does in any URL. */
export const encode = (text: string): string =>
  /^\w*$/.test(text) ? text : encodeURIComponent(text.replace(/\p{Cs}/gu, '\ufffd'));

const splitPairs = (query: string): Field[] =>
  query
    ? query.split('&').map((text) => ({ name: [...new URLSearchParams(text).keys()].join(), text }))
    : [];

export function toPairs(values: QueryValues): Field[] {
  if (typeof values === 'string') {
    return splitPairs(values.replace(/^\?/, '').replace(/[# \t\r\n]/g, encode));
  }
  const pairs: Field[] = [];
  const add = (name: string, value: unknown, path?: Field['path']): void => {
    if (typeof value !== 'string') throw new TypeError(`"${name}" must be text in a query`);
    pairs.push({ name, text: `${encode(name)}=${encode(value)}`, value, path, step: pairs });
  };
  for (const [name, value] of entriesOf(values, 'query')) {
    pairs.push({ name });
    flatten(name, value, add);
  }
  return pairs;
}

/** A later name replaces the earlier pairs of that name. The others keep their exact bytes. */
function mergePairs(latestFirst: Field[][]): Field[] {
  const layers = latestFirst.filter((pairs) => pairs.length);
  if (layers.length < 2) return layers[0] ?? [];
  const later = new Set<string>();
  // A name takes its nested names with it, so that `{ filter: undefined }` removes `filter[a]`.
  const isReplaced = (name: string): boolean => {
    for (let end = name.length; end >= 0; end = name.slice(0, end).lastIndexOf('[')) {
      if (later.has(name.slice(0, end))) return true;
    }
    return false;
  };
  const kept: Field[] = [];
  for (const pairs of layers) {
    for (const pair of [...pairs].reverse()) {
      if (pair.text !== undefined && !isReplaced(pair.name)) kept.push(pair);
    }
    for (const { name } of pairs) later.add(name);
  }
  return kept.reverse();
}

/** Most queries are made in one step, and so have nothing to merge. */
export const addPairs = (query: Query, pairs: Field[]): Query =>
  query?.add(pairs) ?? new Layers(mergePairs, pairs);

export const newQuery = (text: string): Query =>
  text ? addPairs(undefined, splitPairs(text)) : undefined;
