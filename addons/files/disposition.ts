// Finds the file name in a Content-Disposition: by RFC 6266 and 8187, and in the broken forms that browsers accept.

/** One piece up to a semicolon. It always matches, so that no part of the header is read twice. */
const PARAMETER = /([^=;]*)(?:=\s*(?:"((?:[^"\\]|\\.)*)"?([^;]*)|([^;]*)))?;?/gs;

/** Where a second header begins, since `Headers` joins repeated ones with a comma. */
const SECOND_HEADER = /, (?:attachment|inline)$/i;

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

/** Gives nothing if a word is left that cannot be decoded, as a browser does. */
function decodeWords(text: string): string | undefined {
  const decoded = text.replace(ENCODED_WORD, decodeWord);
  return /=\?[^?]*\?[bq]\?/i.test(decoded) ? undefined : decoded;
}

/** Spaces alone. To `trim`, the byte 0xA0 is a space too, and in UTF-8 it ends letters such as "à". */
function trimEnd(text: string): string {
  let end = text.length;
  while (text[end - 1] === ' ') end--;
  return text.slice(0, end);
}

/** @param rest What follows the closing quote. If that ends with a quote too, the first was a part of the name. */
function unquote(quoted: string, rest: string): string {
  const whole =
    rest.endsWith('"') && !rest.startsWith(',')
      ? `${quoted}"${rest.slice(0, -1)}`
      : quoted + (/^[^,\s]*/.exec(rest)?.[0] ?? '');
  // A backslash escapes whatever follows, but some servers send a Windows path as it is.
  return /^([a-z]:|\.\.?)\\/i.test(whole) ? whole : whole.replace(/\\(.)/gs, '$1');
}

/** The names that a header gives, the best first. */
export function namesIn(header: string): (string | undefined)[] {
  const parameters = new Map<string, string>();
  for (const [, name = '', quoted, rest = '', bare = ''] of header.matchAll(PARAMETER)) {
    const key = name.trim().toLowerCase();
    const value =
      quoted === undefined ? trimEnd(bare.replace(SECOND_HEADER, '')) : unquote(quoted, rest);
    if (value && !parameters.has(key)) parameters.set(key, value);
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
    plain.includes('=?') ? decodeWords(plain) : decodeLoosely(plain),
  ];
}
