import type { BodyReader } from '../../src/index.js';

/** The same reader, which calls `release` once its body has ended, has failed or is cancelled. */
export const untilEnd = (reader: BodyReader, release: () => void): BodyReader => ({
  async read() {
    let result: Awaited<ReturnType<BodyReader['read']>> | undefined;
    try {
      return (result = await reader.read());
    } finally {
      if (!result?.value) release();
    }
  },
  cancel() {
    const cancelled = reader.cancel();
    release();
    return cancelled;
  },
});
