import { joinChunks } from '../../response/bytes.js';
import { FULL } from '../build.js';

type HeldBody = Uint8Array | ReadableStream<Uint8Array>;

/** Expo and React Native take their `Response` from whatwg-fetch, which knows no streams. */
export const hasPlainResponse = (): boolean =>
  FULL && '_initBody' in Object(globalThis.Response?.prototype);

async function bytesOf(body: HeldBody): Promise<Uint8Array> {
  if (!('getReader' in body)) return body;
  const reader = body.getReader();
  const chunks: Uint8Array[] = [];
  for (let chunk; (chunk = (await reader.read()).value);) chunks.push(chunk);
  return joinChunks(chunks);
}

/** Such a `Response` would make text of a stream, and read bytes as Latin-1. This one holds either as it should. */
export function plainResponse(body: HeldBody, init: ResponseInit): Response {
  const response = new Response(null, init);
  // Expo's responses have a stream as their `body`. React Native's have none.
  const source = { body };
  if (!('getReader' in body) && globalThis.ReadableStream)
    source.body = new ReadableStream({
      start: (to) => (to.enqueue(new Uint8Array(body)), to.close()),
    });

  async function arrayBuffer(): Promise<ArrayBuffer> {
    if (response.bodyUsed) throw new TypeError('The body has already been read');
    Object.assign(response, { bodyUsed: true });
    return new Uint8Array(await bytesOf(source.body)).buffer;
  }

  function clone(): Response {
    let copy = source.body;
    if ('getReader' in copy) [source.body, copy] = copy.tee();
    return plainResponse(copy, init);
  }

  Object.defineProperty(response, 'body', {
    get: () => ('getReader' in source.body ? source.body : undefined),
  });
  // whatwg-fetch's `json` and `formData` call `text`, so they need no replacement.
  return Object.assign(response, {
    arrayBuffer,
    clone,
    text: async () => new TextDecoder().decode(await arrayBuffer()),
    blob: async () =>
      new Blob([await arrayBuffer()], { type: response.headers.get('content-type') ?? '' }),
  });
}
