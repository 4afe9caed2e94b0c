import { FULL } from '../../src/host/build.js';
import { directBodyOf } from '../../src/host/direct-body.js';
import { whenCollected } from '../../src/lifetime.js';
import type { Bytes } from '../../src/response/bytes.js';
import { bodyOf, type BodyReader, withBody } from '../../src/response/response.js';
import { ignore } from '../../src/signals.js';
import { Fifo } from './fifo.js';

/**
 * Takes the reader of a response's body, if it has one. A body that was cancelled or partly read fails, as the rest
 * would pass for all of it. Node 20's `fetch` itself cancels a body that is aborted while its clone is being read.
 */
export function takeReader(response: Response): BodyReader | undefined {
  const isSpent = response.bodyUsed;
  const reader = bodyOf(response)?.getReader();
  if (!reader || !isSpent) return reader;
  reader.cancel().catch(ignore);
  return {
    read: () => Promise.reject(new TypeError('The body was cancelled or partly read')),
    cancel: () => Promise.resolve(),
  };
}

/**
 * Cancels the reader when the stream is garbage-collected. It is a function of its own, so that the clean-up
 * holds nothing but the reader.
 */
function cancelWhenDropped(stream: ReadableStream, reader: BodyReader): void {
  whenCollected?.register(stream, () => void reader.cancel().catch(ignore), reader);
}

/**
 * As with `fetch`, a stream fails when its connection does, though nobody is reading. It is held weakly.
 * Call the function that this returns once the stream has ended by itself, so that no timer outlives it.
 */
function failWith(reader: BodyReader, controller: ReadableByteStreamController): () => void {
  const weak = globalThis.WeakRef && new WeakRef(controller);
  let hasEnded = false;
  let timer: ReturnType<typeof setTimeout> | undefined;
  reader.closed?.catch((error: unknown) => {
    if (hasEnded) return;
    // A turn later, so that a reader who is at work first gets what came before the failure.
    timer = setTimeout(() => {
      weak?.deref()?.error(error);
      whenCollected?.unregister(reader);
      reader.cancel().catch(ignore);
    });
  });
  return () => {
    hasEnded = true;
    clearTimeout(timer);
    whenCollected?.unregister(reader);
  };
}

/**
 * A web stream that reads from `reader` only when it is read from itself. As with `fetch`, one that is
 * dropped unread frees its connection when it is collected, so `reader` must have no way to reach it.
 */
export function toStream(reader: BodyReader): ReadableStream<Uint8Array> {
  let isCancelled = false;
  let stopWatching = ignore;
  const source: UnderlyingByteSource = {
    // A byte stream, as `fetch` gives, where the runtime has them: Safari has not.
    type: ('ReadableByteStreamController' in globalThis ? 'bytes' : undefined) as 'bytes',
    start(controller) {
      stopWatching = failWith(reader, controller);
    },
    async pull(controller) {
      let chunk: Uint8Array | undefined;
      try {
        do chunk = (await reader.read()).value;
        while (chunk?.length === 0);
      } finally {
        if (!chunk?.length) stopWatching();
      }
      if (isCancelled) return;
      // A byte stream takes over the chunk's memory, which may be shared with other chunks or readers.
      const isOwn = FULL && reader.givesChunksAway && chunk?.length === chunk?.buffer.byteLength;
      if (chunk) return controller.enqueue(isOwn ? (chunk as Bytes) : new Uint8Array(chunk));
      controller.close();
      controller.byobRequest?.respond(0);
    },
    cancel() {
      isCancelled = true;
      stopWatching();
      return reader.cancel();
    },
  };
  const stream = new ReadableStream(source, { highWaterMark: 0 });
  cancelWhenDropped(stream, reader);
  return stream;
}

/** The same response with its body coming from `reader`, and no web stream unless one is needed. */
export const withReader = (response: Response, reader: BodyReader): Response =>
  (FULL && directBodyOf(response)?.refill(reader)) || withBody(response, toStream(reader));

/** How `readAhead` ended. With neither member, it was cancelled or reached its limit. */
export interface ReadAheadResult {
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
  done: (result: ReadAheadResult) => void | Promise<void>,
): BodyReader {
  const reads = new Fifo<ReturnType<BodyReader['read']>>();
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
    // The reader may never take this chunk, and its failure must then not be unhandled.
    read.catch(() => {});
    reads.push(read);
  }

  enqueue();
  return {
    read: () => reads.shift() ?? source.read(),
    closed: source.closed,
    cancel() {
      isCancelled = true;
      return source.cancel();
    },
  };
}

/** The same reader, which calls `release` once its body has ended, has failed or is cancelled. */
export const untilEnd = (reader: BodyReader, release: () => void): BodyReader => ({
  closed: reader.closed,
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
