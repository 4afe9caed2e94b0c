const BYTES_PER_SLOT = 8;
/** A longer array would not be made in the young generation. */
const MAX_BYTES = 65_536;
/** Smaller chunks make enough garbage on the heap by themselves. */
const MIN_BYTES = 16_384;

/**
 * Makes V8 collect a streamed body's spent chunks sooner, by wasting as much of its young heap. It frees
 * young buffers when that heap is full, but their bytes lie outside it: over 100 MB would pile up.
 */
export function addBallast({ length }: Uint8Array): void {
  if (length < MIN_BYTES) return;
  // Emptied, so that the compiler cannot leave it out.
  new Array(Math.floor(Math.min(length, MAX_BYTES) / BYTES_PER_SLOT)).length = 0;
}
