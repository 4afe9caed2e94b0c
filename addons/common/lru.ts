import { Fifo } from './fifo.js';

/** A map that forgets its least recently used entries once their total size passes a limit. */
export class Lru<Key, Value> {
  readonly #entries = new Map<Key, { value: Value; size: number; leaveQueue: () => void }>();
  /** The least recently used first. */
  readonly #queue = new Fifo<Key>();
  readonly #limit: number;
  #size = 0;

  constructor(limit: number) {
    this.#limit = limit;
  }

  get(key: Key): Value | undefined {
    const entry = this.#entries.get(key);
    if (entry) {
      entry.leaveQueue();
      entry.leaveQueue = this.#queue.push(key);
    }
    return entry?.value;
  }

  set(key: Key, value: Value, size = 1): Value {
    this.delete(key);
    if (size > this.#limit) return value;
    this.#entries.set(key, { value, size, leaveQueue: this.#queue.push(key) });
    this.#size += size;
    while (this.#size > this.#limit) this.delete(this.#queue.first!);
    return value;
  }

  /** To list the entries does not count as using them. */
  entries(): [Key, Value][] {
    return [...this.#entries].map(([key, { value }]) => [key, value]);
  }

  delete(key: Key): void {
    const entry = this.#entries.get(key);
    entry?.leaveQueue();
    this.#size -= entry?.size ?? 0;
    this.#entries.delete(key);
  }
}
