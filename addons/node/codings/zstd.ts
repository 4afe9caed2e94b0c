// Node's decoder takes a frame that is cut for a whole one, and stops after the first. So the frames and
// blocks of RFC 8878 section 3.1 are counted here.
import type { Transform } from 'node:stream';
import * as zlib from 'node:zlib';
import { cutShort, damaged, type Input } from './input.js';
import { run, ZLIB_OPTIONS } from './run.js';

const FRAME_MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a5;
const REPEATED_BYTE = 1;

/** Node has a zstd decoder from 22.15 on. */
const { createZstdDecompress } = zlib as {
  createZstdDecompress?: (options: object) => Transform & zlib.Zlib;
};

export const hasZstd = !!createZstdDecompress;

async function* pieces(input: Input, count: number): AsyncGenerator<Uint8Array> {
  for (let piece; count; count -= piece.length) {
    if (!(piece = await input.next(count))) throw cutShort();
    yield piece;
  }
}

async function* frame(input: Input): AsyncGenerator<Uint8Array, undefined> {
  const start = await input.take(5);
  if (start.readUInt32LE() !== FRAME_MAGIC) throw damaged('is not zstd');
  const descriptor = start[4]!;
  const singleSegment = (descriptor >> 5) & 1;
  const sizeBytes = [singleSegment, 2, 4, 8][descriptor >> 6]!;
  yield start;
  yield* pieces(input, 1 - singleSegment + [0, 1, 2, 4][descriptor & 3]! + sizeBytes);
  for (let isLast = 0; !isLast;) {
    const header = await input.take(3);
    const bits = header.readUIntLE(0, 3);
    isLast = bits & 1;
    yield header;
    yield* pieces(input, ((bits >> 1) & 3) === REPEATED_BYTE ? 1 : bits >> 3);
  }
  if (descriptor & 4) yield await input.upTo(4);
}

export async function* unzstd(input: Input): AsyncGenerator<Uint8Array> {
  for (let magic; (magic = await input.peek(4)).length;) {
    if (magic.length === 4 && magic.readUInt32LE() >> 4 === SKIPPABLE_MAGIC) {
      const skipped = pieces(input, (await input.take(8)).readUInt32LE(4));
      while (!(await skipped.next()).done);
    } else {
      const bytes = frame(input);
      const next = async (): Promise<Uint8Array | undefined> => (await bytes.next()).value;
      const options = { ...ZLIB_OPTIONS, finishFlush: 1 };
      yield* run(createZstdDecompress!(options), { next, unread() {} });
    }
  }
}
