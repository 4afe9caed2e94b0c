import type { HawserRequest } from '../../src/index.js';
import { identityOf, keyOfRecord, namesOf } from '../common/identity.js';

/** Past this many names, the whole record counts. */
const MAX_NAMES = 100;

/** Headers that Hawser adds for a body or a reader, and which so say nothing about the user. */
const OUR_HEADERS: unknown[] = ['accept', 'content-type'];

/** What has been read of one record of a request, such as its headers. */
class Reads {
  readonly #names = new Set<string | symbol>();
  /** `in` and `Object.keys` leave no trace, so whoever has had the record may know which names it holds. */
  wasSeen = false;

  keyOf(record: object): unknown {
    if (this.#names.size >= MAX_NAMES) return keyOfRecord(record);
    const values = [...this.#names].map((name) => identityOf(Reflect.get(record, name)));
    const names = namesOf(record).filter((name) => !OUR_HEADERS.includes(name));
    return [values, this.wasSeen && names.map(identityOf).sort()];
  }

  /**
   * A stand-in for a record that notes what is read of it. It is no `Proxy`, which `structuredClone`
   * refuses; its prototype is one, and hears of the names that the record lacks.
   */
  watch<Values extends object>(
    record: Values,
    isWatching: () => boolean,
    onNew: () => void,
  ): Values {
    const note = (name?: string | symbol): void => {
      if (!isWatching()) return;
      const before = this.#names.size + Number(this.wasSeen);
      if (name !== undefined && this.#names.size < MAX_NAMES) this.#names.add(name);
      this.wasSeen = true;
      if (this.#names.size + 1 > before) onNew();
    };
    const read = (name: string | symbol): unknown => (note(name), Reflect.get(record, name));
    const missing = new Proxy(
      {},
      { get: (_, name) => read(name), has: (_, name) => (note(name), name in record) },
    );
    const standIn = Object.create(missing) as Values;
    for (const name of Reflect.ownKeys(record)) {
      Object.defineProperty(standIn, name, {
        get: () => read(name),
        set: (value) => Reflect.set(record, name, value),
        enumerable: true,
        configurable: true,
      });
    }
    note();
    return standIn;
  }
}

const PARTS = ['context', 'headers', 'options'] as const;

/**
 * The parts of a request that the user's functions have been seen to read. Where no token tells who
 * is asking, two requests are the same user if they agree in these. Per-call data that nobody reads,
 * such as a request ID, then makes no difference.
 */
export class Clues {
  readonly #reads = { context: new Reads(), headers: new Reads(), options: new Reads() };
  #readsUrl = false;

  get includeContext(): boolean {
    return this.#reads.context.wasSeen;
  }

  /** It changes for every request when a new clue is found. */
  keyOf(request: HawserRequest): string {
    const parts = PARTS.map((part) => this.#reads[part].keyOf(request[part]));
    return JSON.stringify([...parts, this.#readsUrl && request.url]);
  }

  /**
   * A copy of the request that notes what is read of it, for as long as `isWatching` says.
   * @param onNew Called when that is something that had not been read before.
   */
  watch(
    request: HawserRequest,
    watchesUrl: boolean,
    isWatching: () => boolean,
    onNew: () => void,
  ): HawserRequest {
    const copy = { ...request };
    const define = (name: string, get: () => unknown): unknown =>
      Object.defineProperty(copy, name, { get, set: (value) => define(name, () => value) });
    for (const part of PARTS) {
      let standIn: object | undefined;
      define(part, () => (standIn ??= this.#reads[part].watch(request[part], isWatching, onNew)));
    }
    define('url', () => {
      if (isWatching() && watchesUrl && !this.#readsUrl) {
        this.#readsUrl = true;
        onNew();
      }
      return request.url;
    });
    return copy;
  }
}
