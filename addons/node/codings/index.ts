import * as zlib from 'node:zlib';
import type { BodyReader } from '../../../src/response/response.js';
import { parseList } from '../../common/list.js';
import { Inbox } from '../inbox.js';
import { gunzip, hasZlibHeader, undeflate } from './deflate.js';
import { Input } from './input.js';
import { run, ZLIB_OPTIONS } from './run.js';
import { hasZstd, unzstd } from './zstd.js';

/** More layers than this are an attack, not a server's choice. */
const MAX_CODINGS = 5;

/** A body that has arrived whole and inflates to at most this is decoded in one step. */
const MAX_SYNC_BYTES = 2 ** 20;

interface Decoder {
  stream(input: Input): AsyncGenerator<Uint8Array>;
  whole?(bytes: Uint8Array, options: object): Uint8Array;
}

const GZIP: Decoder = { stream: gunzip, whole: zlib.gunzipSync };

const DECODERS = new Map<string, Decoder | undefined>([
  ['gzip', GZIP],
  ['x-gzip', GZIP],
  [
    'deflate',
    {
      stream: undeflate,
      whole: (bytes, options) =>
        (hasZlibHeader(bytes) ? zlib.inflateSync : zlib.inflateRawSync)(bytes, options),
    },
  ],
  [
    'br',
    {
      stream: (input) => run(zlib.createBrotliDecompress(ZLIB_OPTIONS), input),
      whole: zlib.brotliDecompressSync,
    },
  ],
  ['zstd', hasZstd ? { stream: unzstd } : undefined],
]);

/** Undoes a body's content codings. With one that cannot be undone, it gives nothing. */
export function decompress(inbox: Inbox, header: string): BodyReader | undefined {
  const codings = parseList(header).filter((coding) => coding !== 'identity');
  if (codings.length > MAX_CODINGS) throw new TypeError(`More than ${MAX_CODINGS} content codings`);
  const decoders = codings.map((coding) => DECODERS.get(coding));
  if (!decoders.every((decoder) => !!decoder)) return undefined;
  return decoders.reduceRight<BodyReader>((source, decoder) => new Decoded(source, decoder), inbox);
}

class Decoded implements BodyReader {
  readonly #source: BodyReader;
  readonly #chunks: AsyncGenerator<Uint8Array, undefined>;
  #isCancelled = false;

  constructor(source: BodyReader, decoder: Decoder) {
    this.#source = source;
    this.#chunks = this.#decode(decoder);
  }

  get closed(): BodyReader['closed'] {
    return this.#source.closed;
  }

  async read(): ReturnType<BodyReader['read']> {
    try {
      const { value } = await this.#chunks.next();
      return this.#isCancelled ? { done: true } : { done: !value, value };
    } catch (error) {
      if (this.#isCancelled) return { done: true };
      void this.#source.cancel();
      throw error;
    }
  }

  cancel(): Promise<void> {
    this.#isCancelled = true;
    this.#chunks.return(undefined).catch(() => {});
    return this.#source.cancel();
  }

  async *#decode(decoder: Decoder): AsyncGenerator<Uint8Array, undefined> {
    const { value: first } = await this.#source.read();
    if (!first) return;
    const whole = this.#decodeWhole(decoder, first);
    if (whole?.length) yield whole;
    if (whole) return;
    const input = new Input(this.#source, first);
    yield* decoder.stream(input);
    await input.drain();
  }

  #decodeWhole(decoder: Decoder, bytes: Uint8Array): Uint8Array | undefined {
    if (!(this.#source instanceof Inbox && this.#source.isDrained)) return undefined;
    try {
      return decoder.whole?.(bytes, { ...ZLIB_OPTIONS, maxOutputLength: MAX_SYNC_BYTES });
    } catch {
      // Too large, damaged or without its checksum: the stream deals with each.
      return undefined;
    }
  }
}
