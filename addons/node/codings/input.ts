import { ProtocolFailure } from '../../../src/http/failure.js';
import type { BodyReader } from '../../../src/index.js';

export const damaged = (why: string): ProtocolFailure =>
  new ProtocolFailure('Z_DATA_ERROR', `The compressed body ${why}`);

export const cutShort = (): ProtocolFailure =>
  new ProtocolFailure('Z_BUF_ERROR', 'The compressed body ends before its last block');

/** Compressed bytes, for a decoder that needs them in pieces of its own choice. */
export class Input {
  readonly #source: BodyReader;
  #rest: Uint8Array | undefined;

  constructor(source: BodyReader, first: Uint8Array) {
    this.#source = source;
    this.#rest = first;
  }

  /** Whatever comes next, up to `max` bytes; nothing at the end. */
  async next(max = Infinity): Promise<Uint8Array | undefined> {
    const chunk = this.#rest?.length ? this.#rest : (await this.#source.read()).value;
    this.#rest = chunk?.subarray(max);
    return chunk?.subarray(0, max);
  }

  unread(bytes: Uint8Array): void {
    this.#rest = this.#rest?.length ? Buffer.concat([bytes, this.#rest]) : bytes;
  }

  /** The next `count` bytes, or all that are left. */
  async upTo(count: number): Promise<Buffer> {
    const pieces: Uint8Array[] = [];
    for (let piece; count && (piece = await this.next(count)); count -= piece.length)
      pieces.push(piece);
    return Buffer.concat(pieces);
  }

  async take(count: number): Promise<Buffer> {
    const bytes = await this.upTo(count);
    if (bytes.length < count) throw cutShort();
    return bytes;
  }

  async peek(count: number): Promise<Buffer> {
    const bytes = await this.upTo(count);
    this.unread(bytes);
    return bytes;
  }

  /** Reads to the end, where a failure of the connection would show. */
  async drain(): Promise<void> {
    while (await this.next());
  }
}
