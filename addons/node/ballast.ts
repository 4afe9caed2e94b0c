const BYTES_PER_SLOT = 8;
/** A longer array would not be made in the young generation. */
const MAX_BYTES = 65_536;
/** Smaller chunks make enough garbage on the heap by themselves. */
const MIN_BYTES = 16_384;
/** A chunk that passes through a web stream leaves a copy behind as well. */
const COPIES = 2;

/**
 * Makes V8 collect a streamed body's spent chunks sooner, by wasting as much of its young heap. It frees
 * young buffers when that heap is full, but their bytes lie outside it: over 100 MB would pile up.
 */
export function addBallast({ length }: Uint8Array): void {
  if (length < MIN_BYTES) return;
  const slots = Math.floor(Math.min(length, MAX_BYTES) / BYTES_PER_SLOT);
  // Emptied, so that the compiler cannot leave it out.
  for (let copy = 0; copy < COPIES; copy++) new Array(slots).length = 0;
}
