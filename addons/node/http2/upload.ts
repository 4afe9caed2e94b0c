import { Readable } from 'node:stream';
import { check } from '../../../src/check.js';

/** How much of a stream body is kept, so that a request which the server did not process can go again. */
const MAX_KEPT_BYTES = 2 ** 20;

/** A body that comes in pieces, and can start again as long as little of it has been read. */
export class Upload {
  readonly #body: AsyncIterable<unknown>;
  /** A stream gives its bytes once. Any other iterable gives them afresh. */
  readonly #stream: Readable | undefined;
  #source: AsyncIterator<unknown> | undefined;
  #kept: Uint8Array[] = [];
  #keptBytes = 0;
  /** The read that is under way. Its sender may be refused meanwhile, and the next one takes it over. */
  #reading: Promise<Uint8Array | undefined> | undefined;
  #sender = 0;

  constructor(body: AsyncIterable<unknown>) {
    this.#body = body;
    this.#stream = body instanceof Readable ? body : undefined;
  }

  get canRestart(): boolean {
    return this.#keptBytes <= MAX_KEPT_BYTES;
  }

  /** All the bytes from the start. It fails if they are not `length` many. */
  async *chunks(length: string | undefined): AsyncGenerator<Uint8Array> {
    let size = 0;
    for await (const chunk of this.#stream ? this.#replay() : this.#body) {
      size += (chunk as Uint8Array).length;
      yield chunk as Uint8Array;
    }
    check(size === Number(length ?? size), 'A stream body', 'as long as its Content-Length');
  }

  /** Makes a sender that was refused read no further. */
  pause(): void {
    this.#sender++;
  }

  close(): void {
    this.#kept = [];
    this.#stream?.destroy();
  }

  async *#replay(): AsyncGenerator<Uint8Array> {
    const sender = this.#sender;
    // By index, as a read that the last sender began may add to the list.
    for (let index = 0; sender === this.#sender; index++) {
      const chunk = this.#kept[index] ?? (await (this.#reading ??= this.#read()));
      if (!chunk) return;
      yield chunk;
    }
    throw new Error('The request is being sent again');
  }

  async #read(): Promise<Uint8Array | undefined> {
    this.#source ??= this.#body[Symbol.asyncIterator]();
    const chunk = (await this.#source.next()).value as Uint8Array | undefined;
    this.#reading = undefined;
    // The chunk that passes the limit is still kept for a sender that has begun again by now.
    if (chunk && this.canRestart) this.#kept.push(chunk);
    this.#keptBytes += chunk?.length ?? 0;
    return chunk;
  }
}
