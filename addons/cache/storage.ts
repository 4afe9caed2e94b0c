import { outsideRender } from '../../src/host/frameworks/next.js';
import { parseUrl } from '../../src/request/url.js';
import { parseList } from '../common/list.js';
import { Lru } from '../common/lru.js';
import type { ShareKey } from '../common/share-key.js';
import { SharedWork } from '../common/shared-work.js';
import { within } from '../common/within.js';
import type { Backend } from './backend.js';
import { type Entry, type Head, selectingValues, type Shelf } from './entry.js';
import { Pending } from './pending.js';

/** The most responses that are kept for one URL and one set of credentials. */
const MAX_VARIANTS = 8;

/** How many recently written URLs are remembered, to refuse a response that was overtaken by the write. */
const MAX_INVALIDATED = 1000;

/** The headers that releases up to 0.3.0 put in a key. This serves only to find their entries. */
const WAS_IN_KEY =
  /auth|cookie|token|key|secret|session|signature|credential|passw|jwt|user|tenant|account|^host$/;

/** What a request looks up in the cache: a URL, and the user who asks for it. */
export interface Address {
  url: string;
  /** The request's credentials as text, or '' if it has none. */
  credentials: string;
  /** What middleware further in and the transport add to those; '' for nothing. */
  added: string;
  /** How many invalidations there had been when it asked. */
  epoch: number;
}

/** An entry for a request's URL and credentials. */
export interface Found {
  entry: Entry;
  /**
   * Whether it was stored for this very user. If not, it lacks the credentials that are added further in, and
   * must be revalidated.
   */
  isOwn: boolean;
}

const shelfOf = ({ url, credentials, added }: Address): string =>
  JSON.stringify([url, credentials, added]);

const newGeneration = (): string => outsideRender(Math.random).toString(36).slice(2);

/**
 * Finds, adds and invalidates entries. Only `find` rejects if the store fails; the rest report it. A shelf
 * holds one user's entries for one URL. Changes to a shelf take turns, since each reads it and writes it
 * back. An invalidation is about all the shelves of its URL. Apart from that, the users of a URL do not wait
 * for each other.
 */
export class Storage {
  readonly #backend: Backend;
  readonly #timeout: number;
  readonly #report: (error: unknown) => void;
  readonly #addsByShelf = new Pending();
  readonly #addsByUrl = new Pending();
  readonly #invalidations = new Pending();
  /** The anonymous shelves that are being made, by URL. Each gives its generation. */
  readonly #newRoots = new Map<string, SharedWork<string>>();
  readonly #invalidatedAt = new Lru<string, number>(MAX_INVALIDATED);
  #epoch = 0;

  constructor(backend: Backend, timeout: number, report: (error: unknown) => void) {
    this.#backend = backend;
    this.#timeout = timeout;
    this.#report = report;
  }

  addressOf(url: string, { credentials, added }: ShareKey): Address {
    return { url: parseUrl(url).href, credentials, added, epoch: this.#epoch };
  }

  /** The latest entry that the request selects. */
  async find(
    address: Address,
    requestHeaders: Record<string, string>,
    shareKey: ShareKey,
  ): Promise<Found | undefined> {
    const found = await this.#findAt(address, requestHeaders);
    const { names } = shareKey;
    const unkeyed = names.filter((name) => !WAS_IN_KEY.test(name));
    if (found || !unkeyed.length) return found;
    // Nothing but its `Vary` shows whose an entry is that was stored without some of these headers in its key.
    const credentials = shareKey.credentialsOf(names.filter((name) => WAS_IN_KEY.test(name)));
    const older = await this.#findAt({ ...address, credentials }, requestHeaders);
    const varied = parseList(older?.entry.headers.vary);
    return unkeyed.every((name) => varied.includes(name)) ? older : undefined;
  }

  async #findAt(
    address: Address,
    requestHeaders: Record<string, string>,
  ): Promise<Found | undefined> {
    await this.#invalidations.of(address.url);
    await this.#addsByShelf.of(shelfOf(address));
    const own = await this.#select(address, requestHeaders);
    const entry =
      own ??
      (address.added ? await this.#select({ ...address, added: '' }, requestHeaders) : undefined);
    // An entry without `hasFullKey` was stored under the credentials alone, whatever else its request had.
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
    const { url } = address;
    const earlier = [this.#invalidations.of(url), this.#addsByShelf.of(shelfOf(address))];
    const change = this.#after(earlier, async () => {
      if ((this.#invalidatedAt.get(url) ?? 0) > address.epoch) return;
      const { rootKey, key, root, shelf } = await this.#open(address);
      const generation =
        root?.generation ??
        (key === rootKey ? newGeneration() : await this.#makeRoot(address, rootKey, ttl));
      const variant = await this.variantOf(head, requestHeaders);
      const entries: Entry[] = [{ ...head, variant, body, hasFullKey: true }];
      for (const entry of shelf?.entries.slice(0, MAX_VARIANTS - 1) ?? []) {
        if (entry.variant !== (await this.variantOf(entry, requestHeaders))) entries.push(entry);
      }
      await this.#backend.set(key, { generation, entries }, ttl);
    }).catch(this.#report);
    this.#addsByShelf.add(shelfOf(address), change);
    this.#addsByUrl.add(url, change);
    return change;
  }

  /** Gives the URL a generation, once for all the users who have found that it has none. */
  #makeRoot(address: Address, rootKey: string, ttl: number): Promise<string> {
    const { url } = address;
    const running = this.#newRoots.get(url);
    if (running && !running.isLost) return running.wait(undefined);
    const anonymous = shelfOf({ ...address, credentials: '', added: '' });
    const made = this.#after([this.#addsByShelf.of(anonymous)], async () => {
      // Another change may have made it since the caller looked.
      const root = await this.#backend.get(rootKey);
      const generation = root?.generation ?? newGeneration();
      if (!root) await this.#backend.set(rootKey, { generation, entries: [] }, ttl);
      return generation;
    }).finally(() => this.#newRoots.delete(url));
    this.#newRoots.set(url, new SharedWork(made));
    this.#addsByShelf.add(
      anonymous,
      made.catch(() => {}),
    );
    return made;
  }

  /** Outdates all that is stored for a URL, whoever asked for it. */
  invalidate(address: Address): Promise<void> {
    this.#invalidatedAt.set(address.url, ++this.#epoch);
    const change = this.#after([this.#addsByUrl.of(address.url)], async () => {
      for (const key of new Set(await this.#keysOf(address))) await this.#backend.delete(key);
    }).catch(this.#report);
    this.#invalidations.add(address.url, change);
    return change;
  }

  /** The key of the URL's anonymous shelf, and that of the shelf for these credentials. */
  async #keysOf({ url, credentials, added }: Address): Promise<[rootKey: string, key: string]> {
    const rootKey = await this.#backend.digest(url);
    const shareKey = added ? `${credentials}\n\n${added}` : credentials;
    return [rootKey, shareKey ? await this.#backend.digest(`${url}\n${shareKey}`) : rootKey];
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

  async #after<T>(earlier: (Promise<unknown> | undefined)[], work: () => Promise<T>): Promise<T> {
    // If the store hangs, waiting without end would let the line grow without end.
    const running = earlier.filter((change) => change !== undefined);
    if (running.length)
      await within(this.#timeout, Promise.all(running), () => undefined).catch(() => {});
    return work();
  }
}
