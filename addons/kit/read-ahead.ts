import { type BodyReader } from '../../src/index.js';

/** How reading ahead ended. With neither member, it was cancelled or reached its limit. */
export interface Ending {
  /** All the chunks of a body that arrived whole. */
  whole?: Uint8Array[];
  failure?: { error: unknown };
}

/**
 * Draws in up to `maxBytes` of a body without waiting for its reader, and then leaves the pace to
 * the reader again. The reader sees the end of a whole body once `done` has finished.
 */
export function readAhead(
  source: BodyReader,
  maxBytes: number,
  done: (ending: Ending) => void | Promise<void>,
): BodyReader {
  const reads: ReturnType<BodyReader['read']>[] = [];
  let chunks: Uint8Array[] = [];
  let room = maxBytes;
  let isCancelled = false;

  async function pull(): ReturnType<BodyReader['read']> {
    const result = await source.read().catch(async (error: unknown) => {
      await done({ failure: { error } });
      throw error;
    });
    if (result.value && (room -= result.value.length) >= 0) {
      chunks.push(result.value);
      enqueue();
      return result;
    }
    const whole = result.value || isCancelled ? undefined : chunks;
    chunks = [];
    await done({ whole });
    return result;
  }

  function enqueue(): void {
    const read = pull();
    // Nobody may ever come for it.
    read.catch(() => {});
    reads.push(read);
  }

  enqueue();
  return {
    read: () => reads.shift() ?? source.read(),
    cancel() {
      isCancelled = true;
      return source.cancel();
    },
  };
}
