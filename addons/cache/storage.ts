import { parseUrl } from '../../src/http/url.js';
import { type Asker, within } from '../kit/index.js';
import { Lru } from '../tables/lru.js';
import type { Backend } from './backend.js';
import { type Entry, type Head, selectingValues, type Shelf } from './entry.js';

/** The most responses that are kept for one URL and one set of credentials. */
const MAX_VARIANTS = 8;

/** How many recently written URLs are remembered, to refuse a response that was overtaken by the write. */
const MAX_INVALIDATED = 1000;

/** What a request asks of the cache: a URL, as someone. */
export interface Address {
  url: string;
  /** '' for nobody. */
  credentials: string;
  /** What middleware further in and the transport add to those; '' for nothing. */
  added: string;
  /** How many invalidations there had been when it asked. */
  epoch: number;
}

/** An entry for a request's URL and credentials. */
export interface Found {
  entry: Entry;
  /** If not, it lacks what this asker adds further in, and only the origin can say that it is theirs too. */
  isOwn: boolean;
}

/** Finds, adds and invalidates entries. Only `find` rejects if the store fails; the rest report it. */
export class Storage {
  readonly #backend: Backend;
  readonly #timeout: number;
  readonly #report: (error: unknown) => void;
  /** The latest change to each URL that is still under way. Each lasts a few store timeouts at most. */
  readonly #changing = new Map<string, Promise<void>>();
  readonly #invalidatedAt = new Lru<string, number>(MAX_INVALIDATED);
  #epoch = 0;

  constructor(backend: Backend, timeout: number, report: (error: unknown) => void) {
    this.#backend = backend;
    this.#timeout = timeout;
    this.#report = report;
  }

  addressOf(url: string, { credentials, added }: Asker): Address {
    return { url: parseUrl(url).href, credentials, added, epoch: this.#epoch };
  }

  /** The latest entry that the request selects. */
  async find(address: Address, requestHeaders: Record<string, string>): Promise<Found | undefined> {
    await this.#changing.get(address.url);
    const own = await this.#select(address, requestHeaders);
    const entry =
      own ??
      (address.added ? await this.#select({ ...address, added: '' }, requestHeaders) : undefined);
    // An entry without the mark was stored under the credentials alone, whatever else its request had.
    return entry && { entry, isOwn: !!own || !entry.hasFullKey };
  }

  async #select(
    address: Address,
    requestHeaders: Record<string, string>,
  ): Promise<Entry | undefined> {
    const { shelf } = await this.#open(address, this.#report);
    for (const entry of shelf?.entries ?? []) {
      if (entry.variant === (await this.variantOf(entry, requestHeaders))) return entry;
    }
    return undefined;
  }

  variantOf(head: Head, requestHeaders: Record<string, string>): string | Promise<string> {
    const values = selectingValues(head, requestHeaders);
    return values && this.#backend.digest(values);
  }

  /** Stores a response, in place of those that the same request selected. */
  add(
    address: Address,
    requestHeaders: Record<string, string>,
    head: Head,
    body: Uint8Array,
    ttl: number,
  ): Promise<void> {
    return this.#change(address.url, async () => {
      if ((this.#invalidatedAt.get(address.url) ?? 0) > address.epoch) return;
      const { rootKey, key, root, shelf } = await this.#open(address);
      const generation = root?.generation ?? Math.random().toString(36).slice(2);
      if (!root && key !== rootKey)
        await this.#backend.set(rootKey, { generation, entries: [] }, ttl);
      const variant = await this.variantOf(head, requestHeaders);
      const entries: Entry[] = [{ ...head, variant, body, hasFullKey: true }];
      for (const entry of shelf?.entries.slice(0, MAX_VARIANTS - 1) ?? []) {
        if (entry.variant !== (await this.variantOf(entry, requestHeaders))) entries.push(entry);
      }
      await this.#backend.set(key, { generation, entries }, ttl);
    });
  }

  /** Outdates all that is stored for a URL, whoever asked for it. */
  invalidate(address: Address): Promise<void> {
    this.#invalidatedAt.set(address.url, ++this.#epoch);
    return this.#change(address.url, async () => {
      for (const key of new Set(await this.#keysOf(address))) await this.#backend.delete(key);
    });
  }

  /** The key of the URL's anonymous shelf, and that of the shelf for these credentials. */
  async #keysOf({ url, credentials, added }: Address): Promise<[rootKey: string, key: string]> {
    const rootKey = await this.#backend.digest(url);
    const asker = added ? `${credentials}\n\n${added}` : credentials;
    return [rootKey, asker ? await this.#backend.digest(`${url}\n${asker}`) : rootKey];
  }

  async #open(
    address: Address,
    onDamage?: (error: unknown) => void,
  ): Promise<{ rootKey: string; key: string; root?: Shelf; shelf?: Shelf }> {
    const [rootKey, key] = await this.#keysOf(address);
    const asked = this.#backend.get(rootKey, onDamage);
    const [root, own] = await Promise.all([
      asked,
      key === rootKey ? asked : this.#backend.get(key, onDamage),
    ]);
    return { rootKey, key, root, shelf: own?.generation === root?.generation ? own : undefined };
  }

  /** Changes to one URL take turns, since each reads a shelf and writes it back. */
  #change(url: string, work: () => Promise<void>): Promise<void> {
    const earlier = this.#changing.get(url);
    // If the store hangs, waiting without end would let the line grow without end.
    const turn = earlier
      ? within(this.#timeout, earlier, () => undefined).catch(() => {})
      : Promise.resolve();
    const change = turn
      .then(work)
      .catch(this.#report)
      .finally(() => this.#changing.get(url) === change && this.#changing.delete(url));
    this.#changing.set(url, change);
    return change;
  }
}
