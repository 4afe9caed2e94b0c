import { FULL } from '../../../src/host/build.js';
import { undecodedCoding } from '../../../src/host/codings.js';
import { joinChunks } from '../../../src/response/bytes.js';
import { markedEncoding } from '../../../src/response/text.js';
import type { Connection } from './connection.js';

/** How to find the encoding of a body's lines. By default only a byte-order mark names one. */
export interface Decoding {
  /** The encoding, by the first bytes. */
  encodingOf?: (start: Uint8Array) => string | undefined;
  /** How many first bytes `encodingOf` needs. */
  least?: number;
  strict?: boolean | undefined;
  isJson?: boolean;
}

/** A body in an encoding that has the line breaks of ASCII, without its byte-order mark. */
export interface TextBody {
  encoding: string;
  read: Connection['read'];
}

export async function openText(connection: Connection, decoding: Decoding = {}): Promise<TextBody> {
  const { encodingOf = markedEncoding, least = 1, strict, isJson } = decoding;
  const start = await readStart(connection, least);
  const coding = FULL && undecodedCoding(connection.response, start);
  if (coding) throw connection.parseError(`a body that is still encoded as ${coding}`, '');
  const encoding = encodingOf(start) ?? 'utf-8';
  const unread = [start.subarray(markedEncoding(start) === 'utf-8' ? 3 : 0)];
  const read = async (): Promise<Uint8Array | undefined> => unread.pop() ?? connection.read();
  if (!encoding.startsWith('utf-16')) return { encoding, read };
  const isMislabelled = isJson && !start.subarray(0, 2).some((byte) => !byte || byte > 0xfd);
  // In UTF-16 the bytes of a line break also occur inside other characters.
  return {
    encoding: 'utf-8',
    read: isMislabelled ? read : toUtf8(connection, { encoding, read }, strict),
  };
}

function toUtf8(
  connection: Connection,
  { encoding, read }: TextBody,
  fatal = false,
): TextBody['read'] {
  const decoder = new TextDecoder(encoding, { fatal });
  const encoder = new TextEncoder();
  return async () => {
    const chunk = await read();
    try {
      const text = decoder.decode(chunk, { stream: !!chunk });
      return chunk || text ? encoder.encode(text) : undefined;
    } catch (cause) {
      throw connection.parseError(`invalid ${encoding}`, new TextDecoder(encoding).decode(chunk), {
        cause,
      });
    }
  };
}

/** Enough bytes to tell whether there is a byte-order mark. */
async function readStart(connection: Connection, least: number): Promise<Uint8Array> {
  let start: Uint8Array = new Uint8Array();
  while (start.length < least || (start.length < 3 && start[0]! >= 0xef)) {
    const more = await connection.read();
    if (!more) break;
    start = start.length ? joinChunks([start, more]) : more;
  }
  return start;
}
