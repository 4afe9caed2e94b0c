import { type BodyReader, directBodyOf, withBody } from '../../src/index.js';
import { whenCollected } from './core.js';

/**
 * As with `fetch`, a body that its owner dropped unread frees its connection when it is collected.
 * Until `keep` is called, `reader` stays in memory, so it must have no way to reach `owner`.
 */
export function cancelWhenDropped(owner: object, reader: BodyReader): void {
  whenCollected?.register(owner, () => void reader.cancel().catch(() => {}), reader);
}

/** Calls off `cancelWhenDropped`, for a body that has ended or has a new owner. */
export const keep = (reader: BodyReader): void => void whenCollected?.unregister(reader);

/** A web stream that reads from `reader` only when it is read from itself. */
export function toStream(reader: BodyReader): ReadableStream<Uint8Array> {
  let isCancelled = false;
  const source: UnderlyingByteSource = {
    // A byte stream, as `fetch` gives, where the runtime has them: Safari has not.
    type: ('ReadableByteStreamController' in globalThis ? 'bytes' : undefined) as 'bytes',
    async pull(controller) {
      let chunk: Uint8Array | undefined;
      try {
        do chunk = (await reader.read()).value;
        while (chunk?.length === 0);
      } finally {
        if (!chunk?.length) keep(reader);
      }
      if (isCancelled) return;
      // A byte stream takes over the chunk's memory, which may be shared with other chunks or readers.
      if (chunk) return controller.enqueue(new Uint8Array(chunk));
      controller.close();
      controller.byobRequest?.respond(0);
    },
    cancel() {
      isCancelled = true;
      keep(reader);
      return reader.cancel();
    },
  };
  const stream = new ReadableStream(source, { highWaterMark: 0 });
  cancelWhenDropped(stream, reader);
  return stream;
}

/** The same response with its body coming from `reader`, and no web stream unless one is needed. */
export const withReader = (response: Response, reader: BodyReader): Response =>
  directBodyOf(response)?.refill(reader) ?? withBody(response, toStream(reader));
