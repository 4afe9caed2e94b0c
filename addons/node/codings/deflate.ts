// zlib gives one error for data that is cut and for a checksum that is missing, which some servers
// leave out. So the wrappers of RFC 1950 and RFC 1952 are read here, and zlib gets the data inside.
import * as zlib from 'node:zlib';
import { damaged, type Input } from './input.js';
import { run, ZLIB_OPTIONS } from './run.js';

const GZIP_MAGIC = 0x1f8b;
const FLAGS = { headerChecksum: 2, extra: 4, name: 8, comment: 16 };
const ADLER_MODULUS = 65_521;

/** The longest file name or comment in a gzip header. */
const MAX_TEXT_BYTES = 64 * 1024;

/** "deflate" should have a zlib header, whose low four bits are 8; some servers omit it. */
export const hasZlibHeader = (first: Uint8Array): boolean => ((first[0] ?? 0) & 0x0f) === 8;

const inflate = (input: Input): AsyncGenerator<Uint8Array, void> =>
  run(zlib.createInflateRaw(ZLIB_OPTIONS), input);

async function checkTrailer(input: Input, expected: Buffer): Promise<void> {
  const given = await input.upTo(expected.length);
  if (!given.equals(expected.subarray(0, given.length))) throw damaged('fails its checksum');
}

async function skipGzipHeader(input: Input): Promise<void> {
  const header = await input.take(10);
  if (header.readUInt16BE() !== GZIP_MAGIC || header[2] !== 8) throw damaged('is not gzip');
  const flags = header[3]!;
  if (flags & FLAGS.extra) await input.take((await input.take(2)).readUInt16LE());
  for (const flag of [FLAGS.name, FLAGS.comment]) {
    for (let length = 0; flags & flag && (await input.take(1))[0]; length++)
      if (length > MAX_TEXT_BYTES) throw damaged('has an endless header');
  }
  if (flags & FLAGS.headerChecksum) await input.take(2);
}

export async function* gunzip(input: Input): AsyncGenerator<Uint8Array> {
  do {
    await skipGzipHeader(input);
    let checksum = 0;
    let size = 0;
    for await (const chunk of inflate(input)) {
      checksum = zlib.crc32?.(chunk, checksum);
      size += chunk.length;
      yield chunk;
    }
    const trailer = Buffer.alloc(8);
    // Before Node 20.15 there is no `crc32`, and only the size is checked.
    if (checksum === undefined) (await input.peek(4)).copy(trailer);
    else trailer.writeUInt32LE(checksum);
    trailer.writeUInt32LE(size >>> 0, 4);
    await checkTrailer(input, trailer);
    // Another member may follow. Zeros are padding, as they are to zlib.
  } while ((await input.peek(1))[0]);
}

export async function* undeflate(input: Input): AsyncGenerator<Uint8Array> {
  if (!hasZlibHeader(await input.peek(1))) return yield* inflate(input);
  if ((await input.take(2)).readUInt16BE() % 31) throw damaged('is not deflate');
  let [low, high] = [1, 0];
  for await (const chunk of inflate(input)) {
    // A chunk is too short for these sums to lose precision.
    for (let index = 0; index < chunk.length; index++) {
      low += chunk[index]!;
      high += low;
    }
    [low, high] = [low % ADLER_MODULUS, high % ADLER_MODULUS];
    yield chunk;
  }
  await checkTrailer(input, Buffer.from([high >> 8, high, low >> 8, low]));
}
