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

/** How many bytes of small members are decoded in one step, and the most that they may become. */
const BATCH_BYTES = 16 * 1024;
const MAX_BATCH_OUTPUT = 4 * 2 ** 20;

/** The magic number and the method. It may also stand inside a member, by chance. */
const MEMBER_START = Buffer.from([0x1f, 0x8b, 8]);

/**
 * Decodes the small members that have arrived whole, many at a time: a decoder for each would cost far
 * more than its data. zlib checks each one's checksum, and refuses a batch that ends inside a member.
 */
async function* wholeMembers(input: Input): AsyncGenerator<Uint8Array> {
  for (let chunk; (chunk = await input.next(BATCH_BYTES));) {
    const bytes = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    const end = bytes.lastIndexOf(MEMBER_START);
    const decoded = end > 0 ? tryGunzip(bytes.subarray(0, end)) : undefined;
    input.unread(bytes.subarray(decoded ? end : 0));
    if (!decoded) return;
    if (decoded.length) yield decoded;
  }
}

function tryGunzip(members: Buffer): Buffer | undefined {
  try {
    const options = { info: true, maxOutputLength: MAX_BATCH_OUTPUT };
    // With `info`, the result is not the `Buffer` that its type says.
    const { buffer, engine } = zlib.gunzipSync(members, options) as unknown as {
      buffer: Buffer;
      engine: zlib.Zlib;
    };
    return engine.bytesWritten === members.length ? buffer : undefined;
  } catch {
    // Too large or damaged: the member that comes next is decoded as a stream.
    return undefined;
  }
}

/**
 * What is no member is ignored, as `fetch` ignores it: padding, or a stray line break. A start that is
 * cut short, or has one wrong byte, is a damaged member.
 */
async function startsMember(input: Input): Promise<boolean> {
  const start = await input.peek(MEMBER_START.length);
  const matching = start.filter((byte, index) => byte === MEMBER_START[index]).length;
  return matching >= 2 || (matching === 1 && start.length === 1);
}

async function* oneMember(input: Input): AsyncGenerator<Uint8Array> {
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
}

export async function* gunzip(input: Input): AsyncGenerator<Uint8Array> {
  yield* oneMember(input);
  while (await startsMember(input)) {
    yield* wholeMembers(input);
    yield* oneMember(input);
  }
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
