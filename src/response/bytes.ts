import { FULL } from '../host/build.js';

/** `Uint8Array<ArrayBuffer>`, in words that TypeScript also knew before 5.7. */
export type Bytes = ReturnType<Uint8Array['slice']>;

/** Like `copyChunks`, but the result may be a view of memory that others share. It is not for a user's hands. */
export const joinChunks = FULL
  ? (chunks: readonly Uint8Array[]): Bytes =>
      chunks.length === 1 ? (chunks[0] as Bytes) : copyChunks(chunks)
  : copyChunks;

export function copyChunks(chunks: readonly Uint8Array[]): Bytes {
  const bytes = new Uint8Array(chunks.reduce((size, chunk) => size + chunk.length, 0));
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.length;
  }
  return bytes;
}
