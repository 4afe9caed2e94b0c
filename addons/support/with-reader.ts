import { type BodyReader, directBodyOf, withBody } from '../../src/index.js';

// As with `fetch`, a body that its owner dropped unread frees its connection when it is collected.
let dropped: FinalizationRegistry<BodyReader> | undefined;
const cancel = (reader: BodyReader): void => void reader.cancel().catch(() => {});

/**
 * A web stream that reads from `reader` only when it is read from itself.
 * @param ownsChunks Whether nothing else holds on to the chunks that `reader` gives.
 */
export function toStream(reader: BodyReader, ownsChunks = false): ReadableStream<Uint8Array> {
  let isCancelled = false;
  const source: UnderlyingByteSource = {
    // A byte stream, as `fetch` gives, where the runtime has them: Safari has not.
    type: ('ReadableByteStreamController' in globalThis ? 'bytes' : undefined) as 'bytes',
    async pull(controller) {
      let chunk: Uint8Array | undefined;
      do chunk = (await reader.read()).value;
      while (chunk?.length === 0);
      if (isCancelled) return;
      // A byte stream takes over the chunk's memory, which may be shared with other chunks or readers.
      const isAlone = ownsChunks && chunk?.length === chunk?.buffer.byteLength;
      if (chunk)
        return controller.enqueue(
          isAlone ? (chunk as Uint8Array<ArrayBuffer>) : new Uint8Array(chunk),
        );
      controller.close();
      controller.byobRequest?.respond(0);
    },
    cancel() {
      isCancelled = true;
      return reader.cancel();
    },
  };
  const stream = new ReadableStream(source, { highWaterMark: 0 });
  if (typeof FinalizationRegistry !== 'undefined') {
    (dropped ??= new FinalizationRegistry(cancel)).register(stream, reader);
  }
  return stream;
}

/** The same response with its body coming from `reader`, and no web stream unless one is needed. */
export const withReader = (response: Response, reader: BodyReader): Response =>
  directBodyOf(response)?.refill(reader) ?? withBody(response, toStream(reader));
