import { dateNow } from '../../src/host/frameworks/next.js';
import { parseHttpDate } from '../common/http-date.js';
import { parseList } from '../common/list.js';
import { type Directives, parseDirectives, parseSeconds } from './directives.js';
import type { Head } from './entry.js';

/** What kind of cache this is. */
export interface Rules {
  shared: boolean;
  ttl?: number | undefined;
}

/** RFC 9110 section 15.1: the statuses that may be cached without being told so. */
const CACHEABLE_BY_DEFAULT = [200, 203, 204, 300, 301, 308, 404, 405, 410, 414, 501];
const UNDERSTOOD = [
  ...CACHEABLE_BY_DEFAULT,
  201,
  202,
  302,
  303,
  307,
  400,
  401,
  403,
  500,
  502,
  503,
  504,
];

/** RFC 9111 section 4.2.2 suggests a tenth of the time since the last change. */
const HEURISTIC_SHARE = 0.1;
const MAX_HEURISTIC = 24 * 3600 * 1000;

/** What RFC 9111 allows for one response. Times are in milliseconds. */
export class Policy {
  readonly #head: Head;
  readonly #shared: boolean;
  readonly #directives: Directives;
  readonly #isExplicit: boolean;
  readonly #initialAge: number;
  /** How long it is fresh for. */
  readonly lifetime: number;

  constructor(head: Head, { shared, ttl }: Rules) {
    const { headers, requestTime, responseTime } = head;
    this.#head = head;
    this.#shared = shared;
    this.#directives = parseDirectives(headers['cache-control']);
    const date = parseHttpDate(headers.date) || responseTime;
    const explicit = this.#explicitLifetime(date);
    this.#isExplicit = explicit !== undefined;

    if (explicit === undefined && ttl !== undefined) {
      // The user's `ttl` counts from now, whatever age the server states.
      this.#initialAge = 0;
      this.lifetime = this.#mayGuess ? ttl : 0;
      return;
    }
    // Section 4.2.3. `Date` is cut to the second, which is no reason to lose that second.
    const apparentAge = responseTime - date - 1000;
    // Section 5.1: of a list the first member counts, and an invalid age is ignored.
    const statedAge = parseSeconds(parseList(headers.age)[0]) ?? 0;
    this.#initialAge = Math.max(apparentAge, statedAge + responseTime - requestTime);
    const unchangedFor = (this.#mayGuess && date - parseHttpDate(headers['last-modified'])) || 0;
    this.lifetime =
      explicit ?? Math.min(Math.max(0, unchangedFor * HEURISTIC_SHARE), MAX_HEURISTIC);
  }

  get age(): number {
    return this.#initialAge + Math.max(0, dateNow() - this.#head.responseTime);
  }

  /** How long past its lifetime it may be of use without the origin. */
  get grace(): number {
    return Math.max(
      this.#seconds('stale-while-revalidate') ?? 0,
      this.#seconds('stale-if-error') ?? 0,
    );
  }

  /** Section 3, and whether storing it could ever save anything. */
  isStorable(requestHeaders: Record<string, string>): boolean {
    const { status, headers } = this.#head;
    if (status < 200 || status > 599 || status === 206 || status === 304) return false;
    if (parseList(headers.vary).includes('*')) return false;
    // Section 5.2.2.3: `must-understand` overrides the `no-store` that comes with it for older caches.
    if (this.#has('must-understand') ? !UNDERSTOOD.includes(status) : this.#has('no-store'))
      return false;
    if (this.#shared) {
      if (this.#has('private')) return false;
      if (requestHeaders.authorization && !this.#has('public', 'must-revalidate', 's-maxage'))
        return false;
    }
    if (this.#isExplicit) return true;
    return (
      this.#mayGuess && !!(this.lifetime || this.grace || headers.etag || headers['last-modified'])
    );
  }

  /** Section 4.2 and 5.2.1: whether it answers a request with these directives as it is. */
  satisfies(asked: Directives): boolean {
    if (!this.#isWithinWishes(asked)) return false;
    const staleFor = this.age + (parseSeconds(asked.get('min-fresh')) ?? 0) - this.lifetime;
    if (staleFor < 0) return true;
    const maxStale =
      asked.get('max-stale') === '' ? Infinity : parseSeconds(asked.get('max-stale'));
    return this.#mayBeStaleFor(maxStale);
  }

  /** RFC 5861 section 3. */
  servesWhileRevalidating(asked: Directives): boolean {
    const wantsFresh =
      asked.has('max-age') || asked.has('min-fresh') || !this.#isWithinWishes(asked);
    return !wantsFresh && this.#mayBeStaleFor(this.#seconds('stale-while-revalidate'));
  }

  /** RFC 5861 section 4. */
  servesOnError(asked: Directives): boolean {
    return this.#mayBeStaleFor(
      parseSeconds(asked.get('stale-if-error')) ?? this.#seconds('stale-if-error'),
    );
  }

  #isWithinWishes(asked: Directives): boolean {
    if (asked.has('no-cache') || this.#has('no-cache')) return false;
    return this.age < (parseSeconds(asked.get('max-age')) ?? Infinity);
  }

  /** Section 4.2.4. */
  #mayBeStaleFor(allowed: number | undefined): boolean {
    const isForbidden =
      this.#has('must-revalidate', 'no-cache') ||
      (this.#shared && this.#has('proxy-revalidate', 's-maxage'));
    return allowed !== undefined && !isForbidden && this.age - this.lifetime <= allowed;
  }

  /** Section 4.2.1. An invalid value means that it has already expired. */
  #explicitLifetime(date: number): number | undefined {
    if (this.#shared && this.#has('s-maxage')) return this.#seconds('s-maxage') ?? 0;
    if (this.#has('max-age')) return this.#seconds('max-age') ?? 0;
    const { expires } = this.#head.headers;
    return expires === undefined ? undefined : Math.max(0, parseHttpDate(expires) - date || 0);
  }

  get #mayGuess(): boolean {
    return CACHEABLE_BY_DEFAULT.includes(this.#head.status) || this.#has('public');
  }

  #has(...names: string[]): boolean {
    return names.some((name) => this.#directives.has(name));
  }

  #seconds(name: string): number | undefined {
    return parseSeconds(this.#directives.get(name));
  }
}
