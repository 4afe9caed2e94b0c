const BYTES_PER_SLOT = 8;
/** A longer array would not be made in the young generation. */
const MAX_ARRAY_BYTES = 65_536;
/** Smaller chunks make enough garbage on the heap by themselves. */
const MIN_CHUNK_BYTES = 16_384;

/**
 * Ballast for each byte of a chunk. A download's chunks leave copies behind as well. More is not better:
 * what survives each collection adds up, until V8 doubles the young heap and so the pile.
 */
const SHARES = { upload: 0.5, download: 2 };

/**
 * Makes V8 collect a streamed body's spent chunks sooner, by wasting some of its young heap. It frees
 * young buffers when that heap is full, but their bytes lie outside it: over 100 MB would pile up.
 */
export function addBallast({ length }: Uint8Array, direction: keyof typeof SHARES): void {
  if (length < MIN_CHUNK_BYTES) return;
  for (let left = length * SHARES[direction]; left > 0; left -= MAX_ARRAY_BYTES) {
    const slots = Math.floor(Math.min(left, MAX_ARRAY_BYTES) / BYTES_PER_SLOT);
    // Emptied, so that the compiler cannot leave it out.
    new Array(slots).length = 0;
  }
}
