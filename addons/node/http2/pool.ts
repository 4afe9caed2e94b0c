import { Fifo } from '../../common/fifo.js';
import type { Connection } from './connection.js';
import type { Transfer } from './transfer.js';

/** The HTTP/2 connections to one origin. Another is opened only when all are full. */
export class Pool {
  readonly #connections = new Set<Connection>();
  readonly #open: () => Promise<Connection | undefined>;
  readonly #max: number;
  readonly #onEmpty: () => void;
  /** One entry for each request that waits for a stream, because no more connections may be opened. */
  readonly #waiting = new Fifo<() => void>();
  #opening: Promise<Connection | undefined> | undefined;

  /** @param open Gives nothing if the server speaks only HTTP/1.1. */
  constructor(open: () => Promise<Connection | undefined>, max: number, onEmpty: () => void) {
    this.#open = open;
    this.#max = max;
    this.#onEmpty = onEmpty;
  }

  /** A connection with a stream reserved, or nothing if the server speaks only HTTP/1.1. */
  async take(request: Transfer): Promise<Connection | undefined> {
    for (let opened: Connection | undefined; ;) {
      const usable = [...this.#connections].filter(
        (connection) => connection.isOpen && (connection.isFresh || connection === opened),
      );
      const free = usable.find((connection) => connection.hasRoom);
      if (free) {
        this.#admit(free.reserve());
        return free;
      }
      if (usable.length >= this.#max) {
        await request.waitIn(this.#waiting);
        continue;
      }
      opened = await (this.#opening ??= this.#add());
      // One that is closed at once counts as a refusal, or this loop would dial without end.
      if (!opened?.isOpen) return opened?.reserve();
    }
  }

  /** Drops the connections whose server is silent, from now on. */
  watch(): void {
    for (const connection of this.#connections) connection.watch();
    this.#opening?.then((connection) => connection?.watch()).catch(() => {});
  }

  async close(): Promise<void> {
    await this.#opening?.catch(() => {});
    await Promise.all([...this.#connections].map((connection) => connection.close()));
  }

  async #add(): Promise<Connection | undefined> {
    try {
      const connection = await this.#open();
      if (connection) {
        this.#connections.add(connection);
        connection.onChange = () => this.#admit(connection);
      }
      void connection?.closed.then(() => {
        this.#connections.delete(connection);
        this.#admit(connection);
        this.#leaveIfEmpty();
      });
      return connection;
    } finally {
      this.#opening = undefined;
      this.#leaveIfEmpty();
    }
  }

  /** Lets those who wait look again: one if the connection has room, and all if another may be opened in its place. */
  #admit(connection: Connection): void {
    const isReplaced = !connection.isOpen || !connection.isFresh;
    if (isReplaced) while (this.#waiting.size) this.#waiting.shift()!();
    else if (connection.hasRoom) this.#waiting.shift()?.();
  }

  #leaveIfEmpty(): void {
    if (!this.#connections.size && !this.#opening) this.#onEmpty();
  }
}
