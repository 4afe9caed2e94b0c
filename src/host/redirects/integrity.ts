import { type Bytes, joinChunks } from '../../response/bytes.js';
import { bodyOf, withBody } from '../../response/response.js';
import { ProtocolFailure } from '../failures.js';

/** The most that is held for the check, as a transport knows nothing of `.maxBytes()`. */
const MAX_BYTES = 256 * 2 ** 20;

async function readAll(response: Response): Promise<Bytes> {
  const reader = bodyOf(response)?.getReader();
  const chunks: Uint8Array[] = [];
  let room = MAX_BYTES;
  for (let chunk; (chunk = (await reader?.read())?.value);) {
    if ((room -= chunk.length) < 0) {
      reader?.cancel().catch(() => {});
      throw new ProtocolFailure(
        'INTEGRITY_TOO_LARGE',
        'The body is too large to check its integrity (256 MiB)',
      );
    }
    chunks.push(chunk);
  }
  return joinChunks(chunks);
}

/** Both alphabets of base64 are in use, with padding and without. */
const normalize = (base64: string): string =>
  base64.replaceAll('-', '+').replaceAll('_', '/').replace(/=+$/, '');

/** Enforces `fetch`'s `integrity` option. As there, the response waits for its whole body. */
export async function checkIntegrity(response: Response, integrity: string): Promise<Response> {
  const listed = [...integrity.matchAll(/(?:^|\s)sha(256|384|512)-([^\s?]*)/gi)];
  // Subresource Integrity, section 3.3: the strongest algorithm alone counts, and none means no check.
  const bits = Math.max(...listed.map(([, size]) => Number(size)));
  if (!listed.length) return response;
  const bytes = await readAll(response);
  const hash = new Uint8Array(await crypto.subtle.digest(`SHA-${bits}`, bytes));
  const actual = normalize(btoa(String.fromCharCode(...hash)));
  if (listed.some(([, , digest = '']) => normalize(digest) === actual))
    return withBody(response, bytes);
  throw new ProtocolFailure('INTEGRITY_MISMATCH', 'The body does not match its integrity');
}
