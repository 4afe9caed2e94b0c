import { dateNow, isForNext, outsideRender } from '../../src/host/frameworks/next.js';
import { isWorkerd } from '../../src/host/frameworks/workerd.js';
import { resolveLink, toFullUrl } from '../../src/host/redirects/links.js';
import {
  type CallInfo,
  type HawserRequest,
  isNetworkError,
  type Next,
  TimeoutError,
} from '../../src/index.js';
import { Lifetime } from '../../src/lifetime.js';
import { originOf } from '../../src/request/url.js';
import { readBytes } from '../../src/response/read.js';
import { discard, headerOf } from '../../src/response/response.js';
import { abortable, signalOf, throwIfAborted } from '../../src/signals.js';
import { CONDITIONS } from '../common/conditions.js';
import { parseList } from '../common/list.js';
import { SAFE_METHODS } from '../common/methods.js';
import { CACHE_ORDER } from '../common/orders.js';
import { ShareKey } from '../common/share-key.js';
import { isServerFailure } from '../common/statuses.js';
import { within } from '../common/within.js';
import { Heartbeat } from '../common/workerd.js';
import { fork } from '../kit/fork.js';
import { type Directives, parseDirectives } from './directives.js';
import { type Entry, freshen, type Head, headOf } from './entry.js';
import { Policy, type Rules } from './policy.js';
import { record } from './record.js';
import { asMiss, rangeFor, respond } from './respond.js';
import type { Address, Found, Storage } from './storage.js';

export interface Settings extends Rules {
  ignoredHeaders: readonly string[];
  maxEntryBytes: number;
  storeTimeout: number;
  report(error: unknown): void;
}

/** One request's way through the cache. */
interface Lookup {
  request: HawserRequest;
  next: Next;
  call: CallInfo;
  shareKey: ShareKey;
  address: Address;
  asked: Directives;
  /** False once the store has failed, so that one call does not wait for it twice. */
  mayStore: boolean;
  /** What the cache holds for the request, if it looked. */
  found?: Entry | undefined;
}

/** RFC 5861 section 4. */
const isFailure = ({ status }: { status: number }): boolean => isServerFailure(status);
/** These tell what a resource is now, unlike a refusal such as 401 or 429. */
const CURRENT_STATUSES = [200, 203, 204, 404, 410];

/** How long a stale entry is kept at least: a 304 or `max-stale` can still put it to use. */
const KEEP_STALE = 24 * 3600 * 1000;
const MAX_REFRESHES = 1000;
const REFRESH_TIMEOUT = 30_000;

const isInBrowser = (): boolean => !!globalThis.location;
const needsCors = (url: string): boolean =>
  isInBrowser() && originOf(url) !== originOf(location.href);

/** The flow of RFC 9111: look up, answer or validate, store, invalidate. */
export class HttpCache {
  readonly #storage: Storage;
  readonly #settings: Settings;
  readonly #refreshing = new Map<string, Heartbeat>();

  constructor(storage: Storage, settings: Settings) {
    this.#storage = storage;
    this.#settings = settings;
  }

  async handle(request: HawserRequest, next: Next, call: CallInfo): Promise<Response> {
    const { method, headers, options } = request;
    if (!SAFE_METHODS.includes(method)) return this.#write(request, next, call);
    const mode = options.cache ?? 'default';
    const isPragma = parseList(headers.pragma).includes('no-cache');
    const asked = parseDirectives(headers['cache-control'] ?? (isPragma ? 'no-cache' : undefined));
    const isBypassed =
      mode === 'no-store' || asked.has('no-store') || request.body != null || isForNext(options);
    if ((method !== 'GET' && method !== 'HEAD') || isBypassed) {
      return asMiss(await next(request));
    }
    // These modes are handled here and not passed on, since workerd refuses every mode but 'no-store' and 'no-cache'.
    const takesAnyAge = mode === 'force-cache' || mode === 'only-if-cached';
    if (takesAnyAge || mode === 'default') delete options.cache;
    if (mode === 'reload') options.cache = 'no-store';

    const shareKey = this.#shareKeyOf(request, call);
    const address = this.#storage.addressOf(request.url, shareKey);
    const lookup: Lookup = { request, next, call, shareKey, address, asked, mayStore: true };
    const found = await this.#find(lookup);
    throwIfAborted(signalOf(request));
    lookup.found = found?.isOwn ? found.entry : undefined;
    // A request with conditions of its own is about the caller's copy, and not ours. `integrity` is
    // checked by the transport.
    const skipsStored =
      mode === 'reload' || options.integrity || CONDITIONS.some((name) => name in headers);
    const entry = skipsStored ? undefined : lookup.found;

    if (entry) {
      const policy = new Policy(entry, this.#settings);
      const { age, lifetime } = policy;
      if (takesAnyAge || (mode === 'default' && policy.satisfies(asked))) {
        return respond(request, entry, age, age < lifetime ? 'hit' : 'stale');
      }
      if (mode === 'default' && policy.servesWhileRevalidating(asked)) {
        if (!asked.has('only-if-cached')) this.#refreshLater(lookup, entry);
        return respond(request, entry, age, 'stale');
      }
    }
    // Section 5.2.1.7.
    if (mode === 'only-if-cached' || asked.has('only-if-cached')) {
      return asMiss(new Response(null, { status: 504, statusText: 'Not Cached' }));
    }
    if (entry) return this.#validateOrServeStale(lookup, entry);
    // Unlike a date, an ETag tells one user's body from another's.
    const candidate = !skipsStored && found?.entry.headers.etag && found.entry;
    return candidate ? this.#validate(lookup, candidate) : this.#fetch(lookup);
  }

  #shareKeyOf(request: HawserRequest, call: CallInfo): ShareKey {
    return new ShareKey(request, call, CACHE_ORDER, this.#settings.ignoredHeaders);
  }

  async #find(lookup: Lookup): Promise<Found | undefined> {
    const { request, call, address } = lookup;
    try {
      const found = await this.#inTime(
        this.#storage.find(address, request.headers, lookup.shareKey),
        call,
      );
      const entry = found?.entry;
      if (!entry || (request.headers.range && !rangeFor(request, entry))) return undefined;
      // A redirect that was stored under `redirect: 'manual'` is no answer for one who follows them.
      const isRedirect = entry.status >= 300 && entry.status < 400 && entry.headers.location;
      return isRedirect && request.options.redirect !== 'manual' ? undefined : found;
    } catch (error) {
      this.#settings.report(error);
      lookup.mayStore = false;
      return undefined;
    }
  }

  /** Waits for the store, but never for so long that the call would time out because of it. */
  #inTime<T>(work: Promise<T>, call: CallInfo): Promise<T> {
    const limit = Math.min(
      this.#settings.storeTimeout,
      outsideRender(() => call.deadline - Date.now()) / 4,
    );
    if (limit === Infinity) return work;
    return within(limit, work, () => new Error('The cache store did not answer in time'));
  }

  async #fetch(lookup: Lookup): Promise<Response> {
    const requestTime = dateNow();
    return this.#accept(lookup, await lookup.next(lookup.request), requestTime);
  }

  /** Takes a full response from the origin, and stores it if it may. */
  async #accept(lookup: Lookup, response: Response, requestTime: number): Promise<Response> {
    const { request, call, address, found } = lookup;
    const head = headOf(response, requestTime);
    // Section 4.3.3: a server's failure counts as no answer, so the entry stays for `stale-if-error`.
    const isSetback = found && isFailure(head) && !isFailure(found);
    if (request.method !== 'GET' || !lookup.shareKey.isAnsweredBy(response) || isSetback)
      return asMiss(response);
    // The entry is outdated, though nothing takes its place.
    const outdate = async (): Promise<void> => {
      if (found && CURRENT_STATUSES.includes(head.status)) {
        await this.#inTime(this.#storage.invalidate(address), call).catch(() => {});
      }
    };
    // After a redirect, the response is about another URL.
    if (response.redirected || !new Policy(head, this.#settings).isStorable(request.headers)) {
      await outdate();
      return asMiss(response);
    }
    const save = (body?: Uint8Array): Promise<void> =>
      body ? this.#save(lookup, head, body) : outdate();
    return asMiss(await record(request, response, this.#settings.maxEntryBytes, save));
  }

  async #save(
    { request, call, address, mayStore }: Lookup,
    head: Head,
    body: Uint8Array,
  ): Promise<void> {
    if (!mayStore) return;
    const policy = new Policy(head, this.#settings);
    const ttl = Math.ceil(policy.lifetime + Math.max(policy.grace, KEEP_STALE));
    const change = policy.isStorable(request.headers)
      ? this.#storage.add(address, request.headers, head, body, ttl)
      : this.#storage.invalidate(address);
    // The change goes on without the call, and reports its own failure.
    await this.#inTime(change, call).catch(() => {});
  }

  async #validateOrServeStale(lookup: Lookup, entry: Entry): Promise<Response> {
    const { request, call, asked } = lookup;
    const policy = new Policy(entry, this.#settings);
    try {
      const response = await this.#validate(lookup, entry);
      if (!isFailure(response) || !policy.servesOnError(asked)) return response;
      discard(response);
    } catch (error) {
      if (request.signal?.aborted || !call.owns(error) || !policy.servesOnError(asked)) throw error;
    }
    return respond(request, entry, policy.age, 'stale');
  }

  /** Section 4.3. */
  async #validate(lookup: Lookup, entry: Entry): Promise<Response> {
    const { request, next } = lookup;
    const { etag, 'last-modified': lastModified } = entry.headers;
    // Conditions would need a preflight, which the server may refuse. The browser's own cache validates without.
    if ((!etag && !lastModified) || needsCors(request.url)) return this.#fetch(lookup);
    // Without a `Cache-Control`, `fetch` adds "no-cache", to which many servers never answer 304.
    const headers: Record<string, string> = { 'cache-control': 'max-age=0', ...request.headers };
    if (etag) headers['if-none-match'] = etag;
    if (lastModified && entry === lookup.found) headers['if-modified-since'] = lastModified;

    const requestTime = dateNow();
    const response = await next({ ...request, headers }).catch((error: unknown) => {
      // On a page, the URL may have begun to redirect to another origin.
      if (!isInBrowser() || !isNetworkError(error)) throw error;
    });
    if (!response) return this.#fetch(lookup);
    if (response.status !== 304) return this.#accept(lookup, response, requestTime);
    discard(response);
    const update = headOf(response, requestTime);
    const opaqueTag = (tag: string | undefined): string | undefined => tag?.replace(/^W\//, '');
    // Section 4.3.4: a 304 for another representation says nothing of this one.
    if (
      response.redirected ||
      (etag && opaqueTag(update.headers.etag ?? etag) !== opaqueTag(etag))
    ) {
      return this.#fetch(lookup);
    }
    const fresh = freshen(entry, update);
    const answer = respond(request, fresh, 0, 'revalidated');
    if (lookup.shareKey.isAnsweredBy(answer)) await this.#save(lookup, fresh, fresh.body);
    for (const cookie of new Headers(response.headers).getSetCookie?.() ?? [])
      answer.headers.append('set-cookie', cookie);
    return answer;
  }

  /** Validates in the background, once however many calls find the entry stale meanwhile. */
  #refreshLater(lookup: Lookup, entry: Entry): void {
    const { url, credentials, added } = lookup.address;
    const key = JSON.stringify([url, credentials, added, entry.variant]);
    // On workerd a refresh vanishes if the request that began it ends first.
    if (isWorkerd())
      for (const [other, { hasStopped }] of this.#refreshing)
        if (hasStopped) this.#refreshing.delete(other);
    if (this.#refreshing.has(key) || this.#refreshing.size >= MAX_REFRESHES) return;
    const heartbeat = new Heartbeat();
    this.#refreshing.set(key, heartbeat);
    // Begun once the call has had its answer, since sending changes `call.request`.
    setTimeout(() => {
      const isAborted = signalOf(lookup.request)?.aborted;
      (isAborted ? Promise.resolve() : this.#refresh(lookup, entry))
        .catch((error: unknown) => this.#settings.report(error))
        .finally(heartbeat.end)
        .finally(() => this.#refreshing.delete(key));
    });
  }

  async #refresh(lookup: Lookup, entry: Entry): Promise<void> {
    const lifetime = new Lifetime(
      [],
      REFRESH_TIMEOUT,
      () => new TimeoutError(request, 'refresh', REFRESH_TIMEOUT),
    );
    const headers = { ...lookup.request.headers };
    delete headers.range;
    const request: HawserRequest = fork({ ...lookup.request, method: 'GET', headers }, lifetime);
    try {
      const response = await abortable(
        this.#validate({ ...lookup, request }, entry),
        lifetime.signal,
        discard,
      );
      if (isFailure(response)) {
        discard(response);
        throw new Error(`The refresh of a cache entry got the status ${response.status}`);
      }
      await readBytes(response, request, this.#settings.maxEntryBytes);
    } finally {
      lifetime.end();
    }
  }

  /** Section 4.4: an unsafe request that succeeds outdates its URL, and those that it points to. */
  async #write(request: HawserRequest, next: Next, call: CallInfo): Promise<Response> {
    const response = await next(request);
    if (response.status >= 400 && !response.redirected) return asMiss(response);
    const address = this.#storage.addressOf(request.url, this.#shareKeyOf(request, call));
    const { origin } = toFullUrl(address.url);
    const urls = new Set([address.url]);
    for (const link of [
      response.url,
      headerOf(response, 'location'),
      headerOf(response, 'content-location'),
    ]) {
      const url = link ? resolveLink(link, address.url) : undefined;
      if (url?.origin === origin) urls.add(url.href);
    }
    const changes = [...urls].map((url) => this.#storage.invalidate({ ...address, url }));
    await this.#inTime(Promise.all(changes), call).catch(() => {});
    return asMiss(response);
  }
}
