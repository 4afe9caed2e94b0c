import { ParseError } from '../errors.js';
import type { Content } from '../response/content.js';
import { headerOf } from '../response/response.js';
import { directBodyOf } from './direct-body.js';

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
  const coding = direct ? direct.coding : headerOf(response, 'content-encoding');
  if (!coding || !start.length) return undefined;
  const isEncoded =
    (direct && COMPRESSION.test(coding)) ||
    MAGIC.test(start.subarray(0, 4).join()) ||
    (!DECODED_BY_ALL.test(coding) &&
      (COMPRESSION.test(coding) || start.subarray(0, 64).some((byte) => byte < 9)));
  return isEncoded ? coding : undefined;
}

/** Refuses a body that is still compressed, as one in zstd is over the `fetch` of Node 20. */
export function checkDecoded({ request, response, bytes }: Content): void {
  const coding = undecodedCoding(response, bytes);
  if (coding)
    throw new ParseError(request, `a body that is still encoded as ${coding}`, {
      response,
      text: '',
    });
}
