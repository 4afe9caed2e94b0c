const LATIN_1 = 'windows-1252';

/** Turns bytes into text. A strict one throws on bytes that are invalid in its encoding. */
export type Decode = (bytes: Uint8Array) => string;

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
    // One that throws is not kept: Firefox's would take the next bytes for the rest of these.
    const own = decoder ?? new TextDecoder(encoding, { fatal, ignoreBOM: true });
    decoder = undefined;
    const text = own.decode(bytes, options);
    decoder = own;
    return text;
  };
}

let strictUtf8: Decode | undefined;

/** A strict decoder that tries UTF-8 first where the label is likely to be wrong. */
export function jsonDecoderFor(encoding: string): Decode {
  const utf8 = (strictUtf8 ??= decoderFor('utf-8', true));
  if (encoding === 'utf-8') return utf8;
  const declared = decoderFor(encoding, true);
  // Many servers label everything Latin-1, and real Latin-1 is almost never valid UTF-8.
  return encoding === LATIN_1 ? (bytes) => tryToDecode(utf8, bytes) ?? declared(bytes) : declared;
}

export function tryToDecode(decode: Decode, bytes: Uint8Array): string | undefined {
  try {
    return decode(bytes);
  } catch {
    return undefined;
  }
}
