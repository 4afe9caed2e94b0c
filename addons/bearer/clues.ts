import type { HawserRequest } from '../../src/index.js';
import { identityOf, keyOfRecord } from '../kit/identity.js';

type Part = 'context' | 'headers';

/** Past this many names, the whole record counts. */
const MAX_NAMES = 100;

/**
 * The parts of a request that the user's functions have been seen to read. Where no token tells who
 * is asking, two requests are the same user if they agree in these. Per-call data that nobody reads,
 * such as a request ID, then makes no difference.
 */
export class Clues {
  readonly #names: Record<Part, Set<string | symbol> | 'all'> = {
    context: new Set(),
    headers: new Set(),
  };
  #readsUrl = false;

  get includeContext(): boolean {
    return this.#names.context === 'all' || this.#names.context.size > 0;
  }

  /** It changes for every request when a new clue is found. */
  keyOf(request: HawserRequest): string {
    const parts = (['context', 'headers'] as const).map((part) => {
      const names = this.#names[part];
      if (names === 'all') return keyOfRecord(request[part]);
      return [...names].map((name) => identityOf(Reflect.get(request[part], name)));
    });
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
    const note = (part: Part, name?: string | symbol): void => {
      const names = this.#names[part];
      if (!isWatching() || names === 'all' || (name !== undefined && names.has(name))) return;
      this.#names[part] = name === undefined || names.size >= MAX_NAMES ? 'all' : names.add(name);
      onNew();
    };
    const watched = <Name extends Part>(part: Name): HawserRequest[Name] =>
      new Proxy(request[part], {
        get: (target, name) => (note(part, name), Reflect.get(target, name)),
        has: (target, name) => (note(part, name), Reflect.has(target, name)),
        getOwnPropertyDescriptor: (target, name) => (
          note(part, name),
          Reflect.getOwnPropertyDescriptor(target, name)
        ),
        ownKeys: (target) => (note(part), Reflect.ownKeys(target)),
      });
    const readUrl = (): string => {
      if (isWatching() && watchesUrl && !this.#readsUrl) {
        this.#readsUrl = true;
        onNew();
      }
      return request.url;
    };
    const copy = { ...request, context: watched('context'), headers: watched('headers') };
    Object.defineProperty(copy, 'url', { get: readUrl, set: (url: string) => (request.url = url) });
    return copy;
  }
}
