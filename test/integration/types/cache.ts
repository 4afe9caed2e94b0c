import { hawser } from 'hawser';
import { cache, type CacheStatus, cacheStatus, cookies } from 'hawser/addons';
import Keyv from 'keyv';
import { CookieJar } from 'tough-cookie';
import { expectType } from './expect.js';

cache({ store: new Map() });
cache({ store: new Map<string, unknown>() });
cache({ store: new Keyv() });
cache({ store: new Keyv<object>() });

// A store that is written in place can use its arguments.
const texts = new Map<string, string>();
cache({
  store: {
    get: async (key) => JSON.parse(texts.get(key) ?? 'null') as unknown,
    set: async (key, value) => texts.set(key, JSON.stringify(value)),
    delete: async (key) => texts.delete(key),
  },
});

export const api = hawser('https://api.example.com').addon(cache(), cookies(new CookieJar()));
expectType<CacheStatus>()(cacheStatus(await api.get()));

// @ts-expect-error A store must be able to delete.
cache({ store: { get() {}, set() {} } });
// @ts-expect-error The class is not a jar.
cookies(CookieJar);
