const CHUNK = 65_536;

/** Each chunk is new and filled, so that a client that keeps them pays for it in RSS. */
export function* chunksOf(total) {
  for (let left = total; left > 0; left -= CHUNK) yield Buffer.alloc(Math.min(left, CHUNK), 1);
}
