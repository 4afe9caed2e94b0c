import { check, MAX_DELAY } from '../../src/check.js';
import type { Addon } from '../../src/index.js';
import { observe } from '../common/callbacks.js';
import { toIgnored } from '../common/neutral-headers.js';
import { aBoolean, aFunction, aListOf, aNumber, aString, checkOptions } from '../common/options.js';
import { CACHE_ORDER } from '../common/orders.js';
import { type CacheStore, memoryBackend, storeBackend } from './backend.js';
import { HttpCache } from './http-cache.js';
import { cacheStatus, type CacheStatus } from './respond.js';
import { Storage } from './storage.js';

export { type CacheStatus, cacheStatus, type CacheStore };

/** Options of `cache()`. Times are in milliseconds. */
export interface CacheOptions {
  /** Where entries are kept. By default in memory, least recently used. */
  store?: CacheStore | undefined;
  /**
   * Applies the rules for shared caches: `private`, `s-maxage`, and care with `Authorization`.
   * @default false
   */
  shared?: boolean | undefined;
  /** The lifetime of a response that names none. */
  ttl?: number | undefined;
  /**
   * The size of the default store.
   * @default 50_000_000
   */
  maxBytes?: number | undefined;
  /**
   * A larger body is not stored.
   * @default 5_000_000
   */
  maxEntryBytes?: number | undefined;
  /**
   * How long the store may take to answer.
   * @default 1000
   */
  storeTimeout?: number | undefined;
  /** Headers of your own that name no user, such as a timestamp. Requests that differ only in these share an entry. */
  ignoreHeaders?: readonly string[] | undefined;
  /** Hears of a store's failure, an unreadable entry, or a failed refresh. None of them fails a call. */
  onError?: ((error: unknown) => unknown) | undefined;
}

function aStore(value: unknown, name: string): void {
  const store = Object(value) as Record<string, unknown>;
  const hasMethods = ['get', 'set', 'delete'].every(
    (method) => typeof store[method] === 'function',
  );
  check(hasMethods, name, 'an object with get, set and delete');
}

/**
 * An HTTP cache that follows RFC 9111.
 * @example api.addon(cache({ store: new Keyv(new KeyvRedis(url)) }))
 */
export function cache(options: CacheOptions = {}): Addon {
  const {
    store,
    shared = false,
    ttl,
    maxBytes = 50_000_000,
    maxEntryBytes = 5_000_000,
    storeTimeout = 1000,
    ignoreHeaders,
    onError,
  } = checkOptions('cache', options, {
    store: aStore,
    shared: aBoolean,
    ttl: aNumber(0, 2 ** 41),
    maxBytes: aNumber(),
    maxEntryBytes: aNumber(),
    storeTimeout: aNumber(1, MAX_DELAY),
    ignoreHeaders: aListOf(aString),
    onError: aFunction,
  });
  const report = (error: unknown): void => observe(onError, error);
  // Keyv turns a failed read into a miss, and tells only its listeners.
  if (onError)
    (store as { on?(event: string, listener: unknown): void } | undefined)?.on?.('error', report);

  const backend = store ? storeBackend(store, storeTimeout) : memoryBackend(maxBytes);
  const httpCache = new HttpCache(new Storage(backend, storeTimeout, report), {
    shared,
    ttl,
    ignoredHeaders: toIgnored(ignoreHeaders),
    maxEntryBytes,
    storeTimeout,
    report,
  });
  return {
    name: 'cache',
    order: CACHE_ORDER,
    identity: '',
    middleware: { reuse: (request, next, call) => httpCache.handle(request, next, call) },
  };
}
