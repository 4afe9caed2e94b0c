import { utf8 } from '../common/binary-string.js';
import { Lru } from '../common/lru.js';
import { within } from '../common/within.js';
import type { Shelf } from './entry.js';
import { decodeShelf, encodeShelf } from './format.js';

/** Where entries are kept: a `Map`, a Keyv, or anything like them. Each method may be async. */
export interface CacheStore {
  get(key: string): unknown;
  /** `value` is plain JSON. After `ttl` milliseconds it is no longer worth keeping. */
  set(key: string, value: never, ttl: number): unknown;
  delete(key: string): unknown;
}

/** A store, in the cache's own terms. */
export interface Backend {
  /** What stands for a URL, a credential or a header's value in keys and entries. */
  digest(text: string): string | Promise<string>;
  /** A value that cannot be read counts as none, and `onDamage` hears why. */
  get(
    key: string,
    onDamage?: (error: unknown) => void,
  ): Shelf | undefined | Promise<Shelf | undefined>;
  set(key: string, shelf: Shelf, ttl: number): unknown;
  delete(key: string): unknown;
}

/** Roughly what the objects around an entry take, so that many tiny ones are bounded too. */
const OVERHEAD_BYTES = 256;

function sizeOf(key: string, { entries }: Shelf): number {
  let size = key.length + OVERHEAD_BYTES;
  for (const { body, headers, variant } of entries) {
    size += body.length + variant.length + JSON.stringify(headers).length;
  }
  return size;
}

/** Nothing leaves the addon's own memory, so nothing needs hashing or encoding. */
export function memoryBackend(maxBytes: number): Backend {
  const shelves = new Lru<string, Shelf>(maxBytes);
  return {
    digest: (text) => text,
    get: (key) => shelves.get(key),
    set: (key, shelf) => shelves.set(key, shelf, sizeOf(key, shelf)),
    delete: (key) => shelves.delete(key),
  };
}

/** Hashing is slow beside a hit, so digests are remembered for this many characters of text. */
const MAX_DIGESTED_LENGTH = 2 ** 20;

async function sha256(text: string): Promise<string> {
  const hash = new Uint8Array(await crypto.subtle.digest('SHA-256', utf8(text)));
  return Array.from(hash, (byte) => byte.toString(16).padStart(2, '0')).join('');
}

/** The user's store. */
export function storeBackend(store: CacheStore, timeout: number): Backend {
  const digests = new Lru<string, string>(MAX_DIGESTED_LENGTH);
  const inTime = (work: unknown): Promise<unknown> =>
    within(timeout, work, () => new Error(`The cache store did not answer in ${timeout} ms`));
  return {
    digest: async (text) =>
      digests.get(text) ?? digests.set(text, await sha256(text), text.length + 64),
    async get(key, onDamage) {
      const value = await inTime(store.get(`hawser:${key}`));
      try {
        return value == null ? undefined : decodeShelf(value);
      } catch (error) {
        onDamage?.(error);
        return undefined;
      }
    },
    async set(key, shelf, ttl) {
      const result = await inTime(store.set(`hawser:${key}`, encodeShelf(shelf) as never, ttl));
      // Keyv reports a failed write as `false`, and does not throw.
      if (result === false) throw new Error('The cache store refused an entry');
    },
    delete: (key) => inTime(store.delete(`hawser:${key}`)),
  };
}
