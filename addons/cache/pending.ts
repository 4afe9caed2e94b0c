/** The changes to a store that are under way, by key. Each lasts a few store timeouts at most. */
export class Pending {
  readonly #byKey = new Map<string, Promise<unknown>>();

  /** Resolves when all that has been added under the key so far is over. */
  of(key: string): Promise<unknown> | undefined {
    return this.#byKey.get(key);
  }

  /** @param change It must not reject. */
  add(key: string, change: Promise<unknown>): void {
    const all: Promise<unknown> = Promise.all([this.of(key), change]).then(
      () => this.of(key) === all && this.#byKey.delete(key),
    );
    this.#byKey.set(key, all);
  }
}
