import { Heartbeat } from '../common/workerd.js';

/** The changes to a store that are under way, by key. Each lasts a few store timeouts at most. */
export class Pending {
  /** On workerd a change may vanish with the request that made it. Then none under its key is waited for. */
  readonly #byKey = new Map<string, { all: Promise<unknown>; heartbeats: Set<Heartbeat> }>();

  /** Resolves when all that has been added under the key so far is over. */
  of(key: string): Promise<unknown> | undefined {
    const [oldest] = this.#byKey.get(key)?.heartbeats ?? [];
    if (oldest?.hasStopped) this.#byKey.delete(key);
    return this.#byKey.get(key)?.all;
  }

  /** @param change It must not reject. */
  add(key: string, change: Promise<unknown>): void {
    const earlier = this.of(key);
    const heartbeat = new Heartbeat();
    const heartbeats = (this.#byKey.get(key)?.heartbeats ?? new Set<Heartbeat>()).add(heartbeat);
    const all: Promise<unknown> = Promise.all([earlier, change]).then(() => {
      heartbeat.end();
      heartbeats.delete(heartbeat);
      if (this.#byKey.get(key)?.all === all) this.#byKey.delete(key);
    });
    this.#byKey.set(key, { all, heartbeats });
  }
}
