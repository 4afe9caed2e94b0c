import { pipeline, Readable, type Transform } from 'node:stream';
import * as zlib from 'node:zlib';
import type { BodyReader } from '../../src/index.js';
import { Inbox } from './inbox.js';

/** More layers than this are an attack, not a server's choice. */
const MAX_CODINGS = 5;

/** A body that has arrived whole and inflates to at most this is decoded in one step. */
const MAX_SYNC_BYTES = 2 ** 20;

// As in `fetch` and browsers, a stream that lacks its final block gives what it has.
const ZLIB = { finishFlush: zlib.constants.Z_SYNC_FLUSH, chunkSize: 64 * 1024 };
const BROTLI = { finishFlush: zlib.constants.BROTLI_OPERATION_FLUSH, chunkSize: 64 * 1024 };

interface Decoder {
  whole(bytes: Uint8Array, options: object): Uint8Array;
  stream(options: object): Transform;
  options: object;
}

/** Picks the decoder for a coding, given the first bytes. */
function decoderFor(coding: string, first: Uint8Array): Decoder {
  if (coding === 'br') {
    return {
      whole: zlib.brotliDecompressSync,
      stream: zlib.createBrotliDecompress,
      options: BROTLI,
    };
  }
  if (coding !== 'deflate')
    return { whole: zlib.gunzipSync, stream: zlib.createGunzip, options: ZLIB };
  // "deflate" should have a zlib header, whose low four bits are 8 (RFC 1950); some servers omit it.
  return ((first[0] ?? 0) & 0x0f) === 8
    ? { whole: zlib.inflateSync, stream: zlib.createInflate, options: ZLIB }
    : { whole: zlib.inflateRawSync, stream: zlib.createInflateRaw, options: ZLIB };
}

/** Undoes a body's content codings. With one that it does not know, the body stays as it is. */
export function decompress(inbox: Inbox, header: string | string[] | undefined): BodyReader {
  if (!header) return inbox;
  const codings = String(header)
    .toLowerCase()
    .split(',')
    .map((coding) => coding.trim());
  if (codings.length > MAX_CODINGS) throw new TypeError(`More than ${MAX_CODINGS} content codings`);
  if (!codings.every((coding) => /^((x-)?gzip|deflate|br)$/.test(coding))) return inbox;
  return codings.reduceRight<BodyReader>((source, coding) => new Decoded(source, coding), inbox);
}

class Decoded implements BodyReader {
  readonly #source: BodyReader;
  readonly #coding: string;
  #output: BodyReader | undefined;
  #isCancelled = false;

  constructor(source: BodyReader, coding: string) {
    this.#source = source;
    this.#coding = coding;
  }

  async read(): ReturnType<BodyReader['read']> {
    if (!this.#output) {
      const first = await this.#source.read();
      if (!first.value || this.#isCancelled) return { done: true };
      const decoder = decoderFor(this.#coding, first.value);
      this.#output = this.#decodeWhole(decoder, first.value) ?? this.#stream(decoder, first.value);
    }
    return this.#output.read();
  }

  async cancel(): Promise<void> {
    this.#isCancelled = true;
    await Promise.all([this.#output?.cancel(), this.#source.cancel()]);
  }

  #decodeWhole(decoder: Decoder, bytes: Uint8Array): BodyReader | undefined {
    if (!(this.#source instanceof Inbox && this.#source.isDrained)) return undefined;
    try {
      return Inbox.of(
        decoder.whole(bytes, { ...decoder.options, maxOutputLength: MAX_SYNC_BYTES }),
      );
    } catch {
      // Too large, or damaged: the stream deals with both.
      return undefined;
    }
  }

  #stream(decoder: Decoder, first: Uint8Array): BodyReader {
    const source = this.#source;
    async function* input(): AsyncGenerator<Uint8Array> {
      for (let chunk: Uint8Array | undefined = first; chunk; chunk = (await source.read()).value) {
        yield chunk;
      }
    }
    const output = decoder.stream(decoder.options);
    // Errors reach the reader through `output`. The source is cancelled in case it is still open.
    pipeline(Readable.from(input(), { objectMode: false }), output, () => {});
    output.once('close', () => void source.cancel());
    const chunks = output[Symbol.asyncIterator]() as AsyncIterator<Uint8Array, undefined>;
    return {
      read: async () => {
        try {
          const { value } = await chunks.next();
          return { done: !value, value };
        } catch (error) {
          if (this.#isCancelled) return { done: true };
          throw error;
        }
      },
      cancel: () => Promise.resolve(void output.destroy()),
    };
  }
}
