import { Content } from '../body/content.js';

const LATIN_1 = 'windows-1252';

/** The encoding that a byte-order mark names, else the content type's charset, else UTF-8. */
export function encodingOf(bytes: Uint8Array, contentType: string | null): string {
  const mark = ((bytes[0] ?? 0) << 8) | (bytes[1] ?? 0);
  if (mark === 0xfffe) return 'utf-16le';
  if (mark === 0xfeff) return 'utf-16be';
  const label = /;\s*charset\s*=\s*["']?(?!utf-8)([\w:.-]+)/i.exec(contentType ?? '')?.[1];
  try {
    if (label && !(mark === 0xefbb && bytes[2] === 0xbf)) return new TextDecoder(label).encoding;
  } catch {
    // A charset that this runtime does not know counts as none.
  }
  return 'utf-8';
}

let strictUtf8: TextDecoder | undefined;

/** Gives `undefined` if `fatal` is set and the bytes are not valid in the encoding. */
function decode(bytes: Uint8Array, encoding: string, fatal: boolean): string | undefined {
  try {
    if (typeof TextDecoder === 'undefined') {
      // React Native: percent-decoding is the one UTF-8 decoder that the language itself has.
      const escaped = Array.from(bytes, (byte) => `%${byte.toString(16).padStart(2, '0')}`);
      return (fatal ? decodeURIComponent : unescape)(escaped.join('')).replace(/^\ufeff/, '');
    }
    const decoder =
      fatal && encoding === 'utf-8'
        ? (strictUtf8 ??= new TextDecoder(encoding, { fatal }))
        : new TextDecoder(encoding, { fatal });
    // Without `stream`, some Node releases decode windows-1252 as ISO-8859-1 and lose "€" and "’".
    return decoder.decode(bytes, { stream: encoding === LATIN_1 });
  } catch {
    // After an error, Firefox's decoder takes the next body for the rest of this one.
    return (strictUtf8 = undefined);
  }
}

/** Decodes a body by the encoding that it declares, where the kernel takes all for UTF-8. */
export class DecodedContent extends Content {
  override text(): string {
    const encoding = encodingOf(this.bytes, this.type);
    return decode(this.bytes, encoding, true) ?? decode(this.bytes, encoding, false) ?? '';
  }

  override json(): unknown {
    const encoding = encodingOf(this.bytes, this.type);
    // Many servers label everything Latin-1, and real Latin-1 is almost never valid UTF-8.
    const text =
      (encoding === LATIN_1 ? decode(this.bytes, 'utf-8', true) : undefined) ??
      decode(this.bytes, encoding, true);
    if (text === undefined) throw this.parseError(`invalid ${encoding}`);
    return this.parseJson(text, `invalid JSON in ${encoding}`);
  }
}
