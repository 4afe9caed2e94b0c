import { Lru } from './lru.js';

const objectIds = new WeakMap<object, number>();
// Not every runtime lets a symbol key a WeakMap. A symbol that is forgotten gets a new ID, so at worst two
// equal keys differ.
const symbolIds = new Lru<symbol, number>(1000);
let lastId = 0;

/** What stands for a value in a key: a number for each object or symbol, and text for any other value. */
export function identityOf(value: unknown): string | number {
  if (typeof value === 'symbol') return symbolIds.get(value) ?? symbolIds.set(value, ++lastId);
  if (Object(value) !== value) return `${typeof value} ${String(value)}`;
  const id = objectIds.get(value as object) ?? ++lastId;
  objectIds.set(value as object, id);
  return id;
}

/** Hawser's own marks in a context, such as a lifetime or a listener, say nothing of who is asking. */
const isOurMark = (name: string | symbol): boolean =>
  typeof name === 'symbol' && !!name.description?.startsWith('hawser.');

/** The names of a record's members. */
const namesOf = (record: object): (string | symbol)[] =>
  Reflect.ownKeys(record).filter((name) => !isOurMark(name));

/** A key that is equal for two records if they have the same names, with identical values. */
export const keyOfRecord = (record: object): string =>
  namesOf(record)
    .map((name) => JSON.stringify([identityOf(name), identityOf(Reflect.get(record, name))]))
    .sort()
    .join();
