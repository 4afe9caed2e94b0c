import { directBodyOf } from './response.js';

const COMPRESSION = /\b(gzip|deflate|br|zstd|compress|dcb|dcz)\b/i;
const DECODED_BY_ALL = /^(identity|((x-)?gzip|deflate|br|zstd)(\s*,\s*|$))+$/i;
/** How gzip, compress and zstd begin. No text does. */
const MAGIC = /^(31,(139|157)|40,181,47,253)\b/;

/**
 * The content coding that a body is still in, if any. `fetch` does not tell whether it has undone one,
 * and some servers put a charset or "none" in that header, so the first bytes have a say.
 */
export function undecodedCoding(response: Response, start: Uint8Array): string | undefined {
  const direct = directBodyOf(response);
  const coding = direct ? direct.coding : response.headers.get('content-encoding');
  if (!coding || !start.length) return undefined;
  const isEncoded =
    (direct && COMPRESSION.test(coding)) ||
    MAGIC.test(start.subarray(0, 4).join()) ||
    (!DECODED_BY_ALL.test(coding) &&
      (COMPRESSION.test(coding) || start.subarray(0, 64).some((byte) => byte < 9)));
  return isEncoded ? coding : undefined;
}
