// Finds the file name in a Content-Disposition: by RFC 6266 and 8187, and in the broken forms that browsers accept.

/** One piece up to a semicolon. It always matches, so that no part of the header is read twice. */
const PARAMETER = /([^=;]*)(?:=\s*(?:"((?:[^"\\]|\\.)*)"?[^;]*|([^;]*)))?;?/gs;

/** RFC 2047, which is meant for mail. */
const ENCODED_WORD = /=\?[\w-]+\?[bq]\?[^?]*\?=(?: (?==\?))?/gi;

/** A header's value has one character for each byte. Gives nothing if they are invalid in the charset. */
function decode(bytes: string, charset = 'utf-8'): string | undefined {
  if (/[^\0-\xff]/.test(bytes)) return bytes;
  try {
    return new TextDecoder(charset, { fatal: true }).decode(
      Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)),
    );
  } catch {
    return undefined;
  }
}

const unescapeBytes = (text: string, escape = /%([\da-f]{2})/gi): string =>
  text.replace(escape, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));

/** Raw or percent-encoded UTF-8, or else the text as it is. */
export const decodeLoosely = (text: string): string =>
  decode(unescapeBytes(text)) ?? decode(text) ?? text;

/** RFC 8187: `charset'language'value`. */
function decodeExtended(text: string): string | undefined {
  const [, charset, value] = /^([^']*)'[^']*'(.*)/s.exec(text) ?? [];
  return value === undefined ? undefined : decode(unescapeBytes(value), charset || undefined);
}

function decodeWord(word: string): string {
  const [, charset, kind, value = ''] = word.split('?');
  try {
    const bytes = /b/i.test(kind!)
      ? atob(value)
      : unescapeBytes(value.replace(/_/g, ' '), /=([\da-f]{2})/gi);
    return decode(bytes, charset) ?? word;
  } catch {
    return word;
  }
}

/** The names that a header gives, the best first. */
export function namesIn(header: string): (string | undefined)[] {
  const parameters = new Map<string, string>();
  for (const [, name = '', quoted, bare] of header.matchAll(PARAMETER)) {
    const key = name.trim().toLowerCase();
    // Only a quote or a backslash is taken as escaped, since some servers send a Windows path as it is.
    const value = quoted?.replace(/\\(["\\])/g, '$1') ?? bare?.trim();
    if (value !== undefined && !parameters.has(key)) parameters.set(key, value);
  }
  // RFC 2231 lets a long name come in numbered pieces.
  let joined = '';
  for (
    let index = 0, piece;
    (piece = parameters.get(`filename*${index}*`) ?? parameters.get(`filename*${index}`));
    index++
  )
    joined += piece;
  const plain = parameters.get('filename') ?? '';
  return [
    decodeExtended(parameters.get('filename*') ?? ''),
    parameters.has('filename*0*') ? decodeExtended(joined) : joined,
    plain.includes('=?') ? plain.replace(ENCODED_WORD, decodeWord) : decodeLoosely(plain),
  ];
}
