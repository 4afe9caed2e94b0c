import type { Connection } from './connection.js';

const LF = 10;
const CR = 13;

/**
 * Gives the lines that a chunk completes, each valid only until the next is asked for. Without a chunk, it gives
 * the last line, if the body has ended without a line break.
 */
export type Split = (chunk: Uint8Array | undefined) => Generator<Uint8Array>;

/** Cuts bytes into lines at CR, LF or CRLF, wherever the chunks end. Each byte is looked at once. */
export function lineSplitter(connection: Connection): Split {
  const { maxLineBytes } = connection;
  /** The start of a line that is still coming: the first `length` bytes of a buffer that doubles. */
  let pending = new Uint8Array();
  let length = 0;
  let previous: number | undefined;

  function append(bytes: Uint8Array): Uint8Array {
    const end = length + bytes.length;
    if (end > maxLineBytes) throw connection.tooLarge();
    if (end > pending.length) {
      const full = pending;
      pending = new Uint8Array(Math.min(end * 2, maxLineBytes));
      pending.set(full);
    }
    pending.set(bytes, length);
    return pending.subarray(0, (length = end));
  }

  return function* (chunk = new Uint8Array(length ? [LF] : [])) {
    let start = 0;
    for (let index = 0; index < chunk.length; previous = chunk[index++]) {
      const byte = chunk[index];
      if (byte !== CR && byte !== LF) continue;
      if (byte === CR || previous !== CR) {
        const end = chunk.subarray(start, index);
        yield length || end.length > maxLineBytes ? append(end) : end;
        length = 0;
      }
      start = index + 1;
    }
    append(chunk.subarray(start));
  };
}
