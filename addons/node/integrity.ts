import { createHash } from 'node:crypto';
import { withBody } from '../../src/index.js';

/** The most that is held for the check, as a transport knows nothing of `.maxBytes()`. */
const MAX_BYTES = 256 * 2 ** 20;

async function readAll(response: Response): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let room = MAX_BYTES;
  for await (const chunk of response.body ?? []) {
    if ((room -= chunk.length) < 0) {
      throw Object.assign(new RangeError('The body is too large to check'), {
        code: 'INTEGRITY_TOO_LARGE',
      });
    }
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Enforces `fetch`'s `integrity` option. As there, the response waits for its whole body. */
export async function checkIntegrity(response: Response, integrity: string): Promise<Response> {
  const listed = [...integrity.matchAll(/\b(sha256|sha384|sha512)-([\w+/=-]+)/gi)].map(
    ([, algorithm = '', digest = '']) => ({ algorithm: algorithm.toLowerCase(), digest }),
  );
  // Subresource Integrity, section 3.3: the strongest algorithm alone counts, and none means no check.
  const strongest = listed
    .map(({ algorithm }) => algorithm)
    .sort()
    .at(-1);
  if (!strongest) return response;
  const bytes = await readAll(response);
  const actual = createHash(strongest).update(bytes).digest();
  if (listed.some(({ digest }) => actual.equals(Buffer.from(digest, 'base64')))) {
    return withBody(response, bytes);
  }
  throw Object.assign(new TypeError('The body does not match its integrity'), {
    code: 'INTEGRITY_MISMATCH',
  });
}
