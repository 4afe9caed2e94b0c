import { createHash } from 'node:crypto';
import { withBody } from '../../src/index.js';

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
  const bytes = new Uint8Array(await response.arrayBuffer());
  const actual = createHash(strongest).update(bytes).digest();
  if (listed.some(({ digest }) => actual.equals(Buffer.from(digest, 'base64')))) {
    return withBody(response, bytes);
  }
  throw Object.assign(new TypeError('The body does not match its integrity'), {
    code: 'INTEGRITY_MISMATCH',
  });
}
