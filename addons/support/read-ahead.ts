import {
  bodyOf,
  type BodyReader,
  type CallInfo,
  type HawserRequest,
  isHawserError,
  NetworkError,
} from '../../src/index.js';
import { withReader } from './with-reader.js';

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

/**
 * Calls `done` when a request's work is over: for a buffering reader when the body has arrived, has
 * failed or was cancelled, and in every other case at once.
 *
 * It reads ahead, or middleware that makes another call before it hands the response on could wait
 * for itself.
 */
export function whenReceived(
  response: Response,
  request: HawserRequest,
  call: CallInfo,
  done: (failure?: { error: unknown }) => void,
): Response {
  const source = call.buffering && call.accepts(response) && bodyOf(response)?.getReader();
  if (!source) {
    done();
    return response;
  }
  const reader = readAhead(source, call.settings.maxBytes, ({ failure }) => {
    if (request.signal?.aborted) return done({ error: request.signal.reason });
    if (!failure || isHawserError(failure.error)) return done(failure);
    done({ error: new NetworkError(request, failure.error) });
  });
  return withReader(response, reader);
}
