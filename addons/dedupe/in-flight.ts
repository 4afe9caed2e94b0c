import { identityOf, keyOfRecord } from '../common/identity.js';
import { type QueueKeyed, queueKeyOf } from '../common/queue-key.js';
import type { Arrival, SharedRequest } from './shared-request.js';

/** With this many different requests in flight, further ones go out unshared. */
const MAX_SHARED = 10_000;

/** A request that others may join. Its key is worked out only once a second one that looks like it has come. */
interface Entry {
  arrival: Arrival;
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

  find(arrival: Arrival): Entry | undefined {
    const entries = this.#origins.get(arrival.origin)?.get(this.#groupOf(arrival));
    const lone = entries?.get(UNKEYED);
    if (lone) {
      entries!.delete(UNKEYED);
      entries!.set((lone.key = this.#keyOf(lone.arrival)), lone);
    }
    const entry = entries?.get(this.#keyOf(arrival));
    return entry?.shared.isInReach() ? entry : undefined;
  }

  /** Returns a function that takes it out again. */
  add(arrival: Arrival, shared: SharedRequest): () => void {
    const group = this.#groupOf(arrival);
    const { origin } = arrival;
    const groups = this.#origins.get(origin) ?? new Map<string, Map<string, Entry>>();
    const entries = groups.get(group) ?? new Map<string, Entry>();
    const entry = { arrival, shared, key: entries.size ? this.#keyOf(arrival) : UNKEYED };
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

  #groupOf(arrival: Arrival): string {
    if (arrival.group) return arrival.group;
    const { url, headers } = arrival.request;
    let sum = 0;
    for (const name in headers)
      if (!this.#ignored.includes(name)) sum += checksumOf(String(headers[name]));
    return (arrival.group = `${url}#${sum}`);
  }

  /**
   * The key that two requests must share. It includes the middleware further in, since each may have a cookie
   * jar or a log to fill, and the conditions that one caller must not inherit from another.
   */
  #keyOf(arrival: Arrival): string {
    if (arrival.key) return arrival.key;
    const { request, call, shareKey } = arrival;
    const { addons, transport, maxBytes } = call.settings;
    const headers = { ...request.headers };
    for (const name of this.#ignored) delete headers[name];
    const inner = addons.flatMap(({ middleware }) => [middleware?.reuse, middleware?.network]);
    return (arrival.key = JSON.stringify([
      request.method,
      keyOfRecord(headers),
      keyOfRecord(request.options),
      shareKey.credentials,
      shareKey.added,
      maxBytes,
      addons.map((addon) => (addon as QueueKeyed)[queueKeyOf]?.(request)),
      [transport, ...inner].filter(Boolean).map(identityOf),
    ]));
  }
}
