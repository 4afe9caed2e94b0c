import type { BodyReader } from '../../src/response/response.js';
import { type Signal, throwIfAborted } from '../../src/signals.js';

/** undici's handle on a running request. */
export interface Flow {
  pause(): void;
  resume(): void;
  abort(reason: Error): void;
}

/** With more than this unread, the socket is paused. */
const HIGH_WATER_BYTES = 128 * 1024;

/** Smaller chunks are joined, which spares reads. To join larger ones would only copy them. */
const LARGE_CHUNK_BYTES = 4096;

type Read = Awaited<ReturnType<BodyReader['read']>>;

/** The chunks that have arrived and have not been read: a stream's queue, without the stream. */
export class Inbox implements BodyReader {
  givesChunksAway: boolean;
  readonly #flow: Flow | undefined;
  readonly #signal: Signal | undefined;
  #chunks: Uint8Array[] = [];
  #size = 0;
  /** The `Content-Length` header. */
  readonly #length: unknown;
  #received = 0;
  #isPaused = false;
  #hasEnded = false;
  #failure: { error: unknown } | undefined;
  #wake: (() => void) | undefined;
  #closed: Promise<never> | undefined;
  #onFailure: ((error: unknown) => void) | undefined;

  constructor(flow?: Flow, signal?: Signal, length?: unknown, ownsChunks = false) {
    this.givesChunksAway = ownsChunks;
    this.#length = length;
    this.#flow = flow;
    this.#signal = signal;
  }

  /** An inbox that holds a whole body, or none. */
  static of(bytes?: Uint8Array): Inbox {
    const inbox = new Inbox();
    if (bytes) inbox.push(bytes);
    inbox.end();
    return inbox;
  }

  /** Whether nothing more will arrive. */
  get hasEnded(): boolean {
    return this.#hasEnded;
  }

  get closed(): Promise<never> {
    if (!this.#closed) {
      this.#closed = new Promise((_, reject) => (this.#onFailure = reject));
      this.#closed.catch(() => {});
      if (this.#failure) this.#onFailure?.(this.#failure.error);
    }
    return this.#closed;
  }

  /** Whether the body has arrived and been read to its end. */
  get isDrained(): boolean {
    return this.#hasEnded && !this.#failure && !this.#chunks.length;
  }

  /** All of a body that has arrived, if it is in good order. It stays to be read. */
  get whole(): Uint8Array | undefined {
    if (!this.#hasEnded || this.#failure || this.#signal?.aborted) return undefined;
    this.givesChunksAway = false;
    if (this.#chunks.length > 1) this.#chunks = [Buffer.concat(this.#chunks)];
    return this.#chunks[0];
  }

  push(chunk: Uint8Array): void {
    if (this.#hasEnded || !chunk.length) return;
    this.#chunks.push(chunk);
    this.#size += chunk.length;
    this.#received += chunk.length;
    // Paused on the last byte, undici would take the server's closing for a body that was cut off.
    if (this.#size > HIGH_WATER_BYTES && this.#received !== Number(this.#length)) {
      this.#isPaused = true;
      this.#flow?.pause();
    }
    this.#wake?.();
  }

  end(): void {
    this.#hasEnded = true;
    this.#wake?.();
  }

  fail(error: unknown): void {
    if (this.#hasEnded) return;
    this.#failure = { error };
    this.end();
    this.#onFailure?.(error);
  }

  /** What came before a failure is read before it. */
  async read(): Promise<Read> {
    if (!this.#size && !this.#hasEnded) await new Promise<void>((wake) => (this.#wake = wake));
    // An abort also spoils a body that has arrived whole, as with `fetch`.
    throwIfAborted(this.#signal);
    const chunks = this.#chunks;
    if (!chunks.length) {
      if (this.#failure) throw this.#failure.error;
      return { done: true, value: undefined };
    }
    const taken = chunks.splice(0, chunks[0]!.length < LARGE_CHUNK_BYTES ? chunks.length : 1);
    const value = taken.length > 1 ? Buffer.concat(taken) : taken[0]!;
    this.#size -= value.length;
    if (this.#isPaused && !this.#size) {
      this.#isPaused = false;
      this.#flow?.resume();
    }
    return { done: false, value };
  }

  cancel(): Promise<void> {
    const wasOpen = !this.#hasEnded;
    this.#chunks = [];
    this.#size = 0;
    this.end();
    if (wasOpen) this.#flow?.abort(new Error('The body was cancelled'));
    return Promise.resolve();
  }
}
