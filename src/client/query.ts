import { check } from '../check.js';
import { Layers } from './layers.js';
import { entriesOf, flatten } from './values.js';

/** What `.query()` takes: an object, pairs, `URLSearchParams` or ready-made text. */
export type QueryValues = string | object;

/** A decoded name, and its whole pair as that is sent. Without the pair, it only removes earlier ones. */
interface Pair {
  name: string;
  text?: string | undefined;
}

export type Query = Layers<Pair[]>;

/** Percent-encodes text. A lone surrogate becomes U+FFFD, as it does in any URL. */
export const encode = (text: string): string =>
  /^\w*$/.test(text) ? text : encodeURIComponent(text.replace(/\p{Cs}/gu, '\ufffd'));

const splitPairs = (query: string): Pair[] =>
  query
    ? query.split('&').map((text) => ({ name: [...new URLSearchParams(text).keys()].join(), text }))
    : [];

export function toPairs(values: QueryValues): Pair[] {
  if (typeof values === 'string') {
    return splitPairs(values.replace(/^\?/, '').replace(/[# \t\r\n]/g, encode));
  }
  const pairs: Pair[] = [];
  const add = (name: string, leaf: unknown): void => {
    check(typeof leaf === 'string', `"${name}"`, 'text in a query');
    pairs.push({ name, text: `${encode(name)}=${encode(leaf)}` });
  };
  for (const [name, value] of entriesOf(values, 'query')) {
    pairs.push({ name, text: undefined });
    flatten(name, value, add);
  }
  return pairs;
}

/** A later name replaces the earlier pairs of that name. The others keep their exact bytes. */
function mergePairs(latestFirst: Pair[][]): Pair[] {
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
  const kept: Pair[] = [];
  for (const pairs of layers) {
    for (const pair of [...pairs].reverse()) {
      if (pair.text !== undefined && !isReplaced(pair.name)) kept.push(pair);
    }
    for (const { name } of pairs) later.add(name);
  }
  return kept.reverse();
}

export const newQuery = (text: string): Query => new Layers(mergePairs, splitPairs(text));
