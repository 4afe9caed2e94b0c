import { check } from '../check.js';
import { FULL } from '../host/build.js';
import { mediaTypeOf } from './media-type.js';

/** How to decode a body. */
export interface TextOptions {
  /** Such as `'gbk'` or `'windows-1252'`. It counts in place of the charset that the server names. */
  encoding?: string | undefined;
  /**
   * By default, bytes that are invalid in the encoding are a `ParseError`. With `false` they become U+FFFD.
   * With `true`, a charset that the runtime does not know is a `ParseError` too, and is not taken for UTF-8.
   */
  strict?: boolean | undefined;
}

/** The standard name of an encoding, if this runtime knows it. */
function encodingNamed(label: string | undefined): string | undefined {
  try {
    return label && new TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
}

/** The standard name of the encoding that the caller has named, if any. */
export function namedEncoding(options: TextOptions | undefined): string | undefined {
  const label = FULL && typeof options === 'string' ? options : options?.encoding;
  const encoding = encodingNamed(label);
  check(encoding || label === undefined, `The encoding "${label}"`, 'one that this runtime knows');
  return encoding;
}

/** The encoding that a byte-order mark names, if the bytes start with one. */
export function markedEncoding([first, second, third]: Uint8Array): string | undefined {
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8';
}

/** The first of: a byte-order mark, the encoding that the caller named, and the charset. */
export const encodingOf = (
  bytes: Uint8Array,
  type: string | null,
  named?: string,
): string | undefined => markedEncoding(bytes) ?? named ?? encodingNamed(mediaTypeOf(type).charset);

/** Whether a content type names a charset that cannot be decoded here. */
export function hasUnknownCharset(type: string | null): boolean {
  const { charset } = mediaTypeOf(type);
  return !!charset && !encodingNamed(charset);
}

/** Turns bytes into text. If `fatal` is set and they are invalid in the encoding, it gives `undefined`. */
export function decode(
  bytes: Uint8Array,
  encoding: string | undefined,
  options?: { fatal?: boolean; ignoreBOM?: boolean },
): string | undefined {
  const decoder = new TextDecoder(encoding, options);
  try {
    // Without `stream`, some releases of Node decode windows-1252 as ISO-8859-1, and lose "€" and "’".
    return FULL && encoding === 'windows-1252'
      ? decoder.decode(bytes, { stream: true })
      : decoder.decode(bytes);
  } catch {
    return undefined;
  }
}

/**
 * JSON's text if it is valid UTF-8, whatever its label (RFC 8259 section 8.1). UTF-16 and ISO-2022-JP can be
 * valid UTF-8 too, but then have NUL or ESC, which JSON never holds.
 */
export const utf8Json = (bytes: Uint8Array): string | undefined =>
  bytes.includes(0) || bytes.includes(27) ? undefined : decode(bytes, 'utf-8', { fatal: true });
