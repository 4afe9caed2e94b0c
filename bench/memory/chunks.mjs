/** Each chunk is new and filled, so that a client that keeps them pays for it in RSS. */
export function* chunksOf(total, size = 65_536) {
  for (let left = total; left > 0; left -= size) yield Buffer.alloc(Math.min(left, size), 1);
}
