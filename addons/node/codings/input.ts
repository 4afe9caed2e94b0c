import { ProtocolFailure } from '../../../src/host/failures.js';
import type { BodyReader } from '../../../src/response/response.js';

export const damaged = (why: string): ProtocolFailure =>
  new ProtocolFailure('Z_DATA_ERROR', `The compressed body ${why}`);

export const cutShort = (): ProtocolFailure =>
  new ProtocolFailure('Z_BUF_ERROR', 'The compressed body ends before its last block');

/** Compressed bytes, for a decoder that needs them in pieces of its own choice. */
export class Input {
  readonly #source: BodyReader;
  /** What has arrived and is unread, the next piece last. */
  readonly #pending: Uint8Array[] = [];

  constructor(source: BodyReader, first: Uint8Array) {
    this.#source = source;
    this.unread(first);
  }

  /** Whatever comes next, up to `max` bytes; nothing at the end. */
  async next(max = Infinity): Promise<Uint8Array | undefined> {
    const chunk = this.#pending.pop() ?? (await this.#source.read()).value;
    if (chunk) this.unread(chunk.subarray(max));
    return chunk?.subarray(0, max);
  }

  unread(bytes: Uint8Array): void {
    if (!bytes.length) return;
    const next = this.#pending.at(-1);
    // Pieces of one chunk become one again, without a copy.
    const isJoined =
      next?.buffer === bytes.buffer && next.byteOffset === bytes.byteOffset + bytes.length;
    if (isJoined) this.#pending.pop();
    const length = bytes.length + (isJoined ? next.length : 0);
    this.#pending.push(new Uint8Array(bytes.buffer, bytes.byteOffset, length));
  }

  /** The next `count` bytes, or all that are left. */
  async upTo(count: number): Promise<Buffer> {
    return Buffer.concat(await this.#pieces(count));
  }

  async #pieces(count: number): Promise<Uint8Array[]> {
    const pieces: Uint8Array[] = [];
    for (let piece; count && (piece = await this.next(count)); count -= piece.length)
      pieces.push(piece);
    return pieces;
  }

  async take(count: number): Promise<Buffer> {
    const bytes = await this.upTo(count);
    if (bytes.length < count) throw cutShort();
    return bytes;
  }

  async peek(count: number): Promise<Buffer> {
    const pieces = await this.#pieces(count);
    const bytes = Buffer.concat(pieces);
    for (const piece of pieces.reverse()) this.unread(piece);
    return bytes;
  }

  /** Reads to the end, where a failure of the connection would show. */
  async drain(): Promise<void> {
    while (await this.next());
  }
}
