import type { Transform } from 'node:stream';
import type { Zlib } from 'node:zlib';
import type { Input } from './input.js';

export const ZLIB_OPTIONS = { chunkSize: 64 * 1024 };

/** Runs one of Node's decoders until its data ends, and leaves what follows that in `input`. */
export async function* run(
  decoder: Transform & Zlib,
  input: Pick<Input, 'next' | 'unread'>,
): AsyncGenerator<Uint8Array, void> {
  let last: Uint8Array | undefined;
  let fed = 0;
  async function feed(): Promise<void> {
    while (fed === decoder.bytesWritten && !decoder.destroyed) {
      last = await input.next();
      if (!last) return void decoder.end();
      fed += last.length;
      await new Promise((resolve) => decoder.write(last, resolve));
    }
  }
  feed().catch((error: Error) => decoder.destroy(error));
  yield* decoder;
  if (last) input.unread(last.subarray(last.length - (fed - decoder.bytesWritten)));
}
