import type { Connection } from './connection.js';

/** The HTTP/2 connections to one origin. Another is opened only when all are full. */
export class Pool {
  readonly #connections = new Set<Connection>();
  readonly #open: () => Promise<Connection | undefined>;
  readonly #max: number;
  readonly #onEmpty: () => void;
  #opening: Promise<Connection | undefined> | undefined;

  /** @param open Gives nothing if the server speaks only HTTP/1.1. */
  constructor(open: () => Promise<Connection | undefined>, max: number, onEmpty: () => void) {
    this.#open = open;
    this.#max = max;
    this.#onEmpty = onEmpty;
  }

  /** A connection with a stream reserved, or nothing if the server speaks only HTTP/1.1. */
  async take(): Promise<Connection | undefined> {
    for (;;) {
      const usable = [...this.#connections].filter((connection) => connection.isOpen);
      const free = usable.find((connection) => connection.hasRoom);
      if (free) return free.reserve();
      // Node holds a stream back until its connection has room.
      if (usable.length >= this.#max) return usable.sort((a, b) => a.load - b.load)[0]!.reserve();
      const opened = await (this.#opening ??= this.#add());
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
      if (connection) this.#connections.add(connection);
      void connection?.closed.then(() => {
        this.#connections.delete(connection);
        this.#leaveIfEmpty();
      });
      return connection;
    } finally {
      this.#opening = undefined;
      this.#leaveIfEmpty();
    }
  }

  #leaveIfEmpty(): void {
    if (!this.#connections.size && !this.#opening) this.#onEmpty();
  }
}
