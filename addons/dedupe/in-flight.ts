import { identityOf, keyOfRecord } from '../common/identity.js';
import { type Laned, laneOf } from '../common/lanes.js';
import type { Asked, SharedRequest } from './shared-request.js';

/** With this many different requests in flight, further ones go out unshared. */
const MAX_SHARED = 10_000;

/** A request that others may join. Its key is worked out only once a second one that looks like it has come. */
interface Entry {
  asked: Asked;
  shared: SharedRequest;
  key: string;
}

/** The key of a request that has been alone in its group so far. */
const UNKEYED = '';

/** A cheap checksum of a value's last characters, where IDs and tokens tend to differ. */
function checksumOf(value: string): number {
  let sum = value.length;
  for (let index = Math.max(0, value.length - 12); index < value.length; index++)
    sum = (sum * 31 + value.charCodeAt(index)) % 1_000_003;
  return sum;
}

/** The requests that may still be joined. */
export class InFlight {
  /** By origin, and then by URL and a checksum of the headers, which is far quicker to make than a key. */
  readonly #origins = new Map<string, Map<string, Map<string, Entry>>>();
  readonly #ignored: readonly string[];
  #size = 0;

  constructor(ignoredHeaders: readonly string[]) {
    this.#ignored = ignoredHeaders;
  }

  get isFull(): boolean {
    return this.#size >= MAX_SHARED;
  }

  find(asked: Asked): Entry | undefined {
    const entries = this.#origins.get(asked.origin)?.get(this.#groupOf(asked));
    const lone = entries?.get(UNKEYED);
    if (lone) {
      entries!.delete(UNKEYED);
      entries!.set((lone.key = this.#keyOf(lone.asked)), lone);
    }
    const entry = entries?.get(this.#keyOf(asked));
    return entry?.shared.isInReach() ? entry : undefined;
  }

  /** Returns a function that takes it out again. */
  add(asked: Asked, shared: SharedRequest): () => void {
    const group = this.#groupOf(asked);
    const { origin } = asked;
    const groups = this.#origins.get(origin) ?? new Map<string, Map<string, Entry>>();
    const entries = groups.get(group) ?? new Map<string, Entry>();
    const entry = { asked, shared, key: entries.size ? this.#keyOf(asked) : UNKEYED };
    if (!entries.has(entry.key)) this.#size++;
    this.#origins.set(origin, groups.set(group, entries.set(entry.key, entry)));
    return () => {
      if (entries.get(entry.key) !== entry) return;
      entries.delete(entry.key);
      this.#size--;
      if (!entries.size) groups.delete(group);
      if (!groups.size && this.#origins.get(origin) === groups) this.#origins.delete(origin);
    };
  }

  /** A read that began before a write ended may be stale, whatever its path. So no later read joins it. */
  forget(origin: string): void {
    this.#origins.delete(origin);
  }

  #groupOf(asked: Asked): string {
    if (asked.group) return asked.group;
    const { url, headers } = asked.request;
    let sum = 0;
    for (const name in headers)
      if (!this.#ignored.includes(name)) sum += checksumOf(String(headers[name]));
    return (asked.group = `${url}#${sum}`);
  }

  /**
   * The key that two requests must share. It includes the middleware further in, since each may have a cookie
   * jar or a log to fill, and the conditions that one caller must not inherit from another.
   */
  #keyOf(asked: Asked): string {
    if (asked.key) return asked.key;
    const { request, call, shareKey } = asked;
    const { addons, transport, maxBytes } = call.settings;
    const headers = { ...request.headers };
    for (const name of this.#ignored) delete headers[name];
    const inner = addons.flatMap(({ middleware }) => [middleware?.reuse, middleware?.network]);
    return (asked.key = JSON.stringify([
      request.method,
      keyOfRecord(headers),
      keyOfRecord(request.options),
      shareKey.credentials,
      shareKey.added,
      maxBytes,
      addons.map((addon) => (addon as Laned)[laneOf]?.(request)),
      [transport, ...inner].filter(Boolean).map(identityOf),
    ]));
  }
}
