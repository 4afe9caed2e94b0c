import { FULL } from '../host/build.js';

/** `Uint8Array<ArrayBuffer>`, in words that TypeScript also knew before 5.7. */
export type Bytes = ReturnType<Uint8Array['slice']>;

/** The result may be a view of memory that others share: copy it before handing it to a user. */
export function joinChunks(chunks: readonly Uint8Array[]): Bytes {
  if (FULL && chunks.length === 1) return chunks[0] as Bytes;
  const bytes = new Uint8Array(chunks.reduce((size, chunk) => size + chunk.length, 0));
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.length;
  }
  return bytes;
}
