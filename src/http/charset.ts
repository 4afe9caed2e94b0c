import { declaredLabels } from './markup.js';
import { mediaTypeOf } from './media-type.js';

const LATIN_1 = 'windows-1252';

/** Turns bytes into text. A strict one throws on bytes that are invalid in its encoding. */
export type Decode = (bytes: Uint8Array) => string;

/** A label that this runtime does not know counts as none. Some servers put one in single quotes. */
function encodingNamed(label: string | undefined): string | undefined {
  if (!label) return undefined;
  const name = /[\w:.-]+/.exec(label)?.[0].toLowerCase();
  try {
    return !name || name === 'utf-8' ? name : new TextDecoder(name).encoding;
  } catch {
    return undefined;
  }
}

/** The standard name of the encoding that the caller has named, if any. */
export function namedEncoding(
  options: { encoding?: string | undefined } | undefined,
): string | undefined {
  const label = typeof options === 'string' ? options : options?.encoding;
  try {
    return label === undefined ? label : new TextDecoder(label).encoding;
  } catch {
    throw new TypeError(`The encoding "${label}" must be one that this runtime knows`);
  }
}

/** For a `ParseError`: says so if the content type has a charset that cannot be decoded here. */
export function unknownCharset(contentType: string | null): string | undefined {
  const { charset } = mediaTypeOf(contentType);
  return charset && !encodingNamed(charset) ? 'text in an unknown charset' : undefined;
}

/** The encoding that an XML declaration names or, in what may be HTML, a `<meta>`. */
export function markupEncoding(bytes: Uint8Array, mayBeHtml: boolean): string | undefined {
  const encoding = declaredLabels(bytes, mayBeHtml).map(encodingNamed).find(Boolean);
  // A declaration that could be read as ASCII is not in UTF-16.
  return encoding?.startsWith('utf-16') ? 'utf-8' : encoding;
}

/** Whether a body of this type can declare its own encoding, and how. One of no type may be either. */
export function markupOf(contentType: string | null): 'html' | 'xml' | undefined {
  const { essence } = mediaTypeOf(contentType);
  if (/^(text\/html|application\/(xhtml\+xml|octet-stream)|)$/.test(essence)) return 'html';
  return /[/+]xml$/.test(essence) ? 'xml' : undefined;
}

/** The encoding that a byte-order mark names, if the bytes start with one. */
export function markedEncoding(bytes: Uint8Array): string | undefined {
  const mark = ((bytes[0] ?? 0) << 8) | (bytes[1] ?? 0);
  if (mark === 0xfffe) return 'utf-16le';
  if (mark === 0xfeff) return 'utf-16be';
  return mark === 0xefbb && bytes[2] === 0xbf ? 'utf-8' : undefined;
}

/** The first of: a byte-order mark, the encoding that the caller named, the charset, the markup's own. */
export function declaredEncoding(
  bytes: Uint8Array,
  contentType: string | null,
  named?: string,
): string | undefined {
  const labelled =
    markedEncoding(bytes) ?? named ?? encodingNamed(mediaTypeOf(contentType).charset);
  const markup = !labelled && startsWithTag(bytes) && markupOf(contentType);
  if (!markup) return labelled;
  if (bytes[1] === 0) return 'utf-16le';
  return markupEncoding(bytes, markup === 'html');
}

const SPACE = 32;
const LESS_THAN = 60;

export function startsWithTag(bytes: Uint8Array): boolean {
  let index = 0;
  while (bytes[index]! <= SPACE) index++;
  return bytes[index] === LESS_THAN;
}

/** The encoding that a byte-order mark names, else the charset, else an XML or HTML declaration, else UTF-8. */
export const encodingOf = (bytes: Uint8Array, contentType: string | null): string =>
  declaredEncoding(bytes, contentType) ?? 'utf-8';

/** A byte-order mark stays in the text: only the caller knows whether the bytes start a body. */
export function decoderFor(encoding: string, fatal = false): Decode {
  if (typeof TextDecoder === 'undefined') {
    // React Native: percent-decoding is the one UTF-8 decoder that the language itself has.
    const unescapeAll = fatal ? decodeURIComponent : unescape;
    return (bytes) =>
      unescapeAll(Array.from(bytes, (byte) => `%${byte.toString(16).padStart(2, '0')}`).join(''));
  }
  let decoder: TextDecoder | undefined;
  // Without `stream`, some Node releases decode windows-1252 as ISO-8859-1 and lose "€" and "’".
  const options = { stream: encoding === LATIN_1 };
  return (bytes) => {
    // A decoder that has thrown is not reused: Firefox's would take the next body for the rest of this one.
    const own = decoder ?? new TextDecoder(encoding, { fatal, ignoreBOM: true });
    decoder = undefined;
    const text = own.decode(bytes, options);
    decoder = own;
    return text;
  };
}

let strictUtf8: Decode | undefined;

const utf8 = (bytes: Uint8Array): string => (strictUtf8 ??= decoderFor('utf-8', true))(bytes);

const NUL = 0;
const ESC = 27;

/** UTF-16 and ISO-2022-JP can be valid UTF-8 too, but then have NUL or ESC, which JSON never holds. */
const asUtf8Json = (bytes: Uint8Array): string | undefined =>
  bytes.includes(NUL) || bytes.includes(ESC) ? undefined : tryToDecode(utf8, bytes);

export const isUtf8Json = (bytes: Uint8Array): boolean => asUtf8Json(bytes) !== undefined;

/** A strict decoder for JSON, which is UTF-8 whatever its label if it can be (RFC 8259 section 8.1). */
export function jsonDecoderFor(encoding: string): Decode {
  if (encoding === 'utf-8') return utf8;
  const declared = decoderFor(encoding, true);
  return (bytes) => asUtf8Json(bytes) ?? declared(bytes);
}

export function tryToDecode(decode: Decode, bytes: Uint8Array): string | undefined {
  try {
    return decode(bytes);
  } catch {
    return undefined;
  }
}
