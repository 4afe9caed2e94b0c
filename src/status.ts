import { abort, onAbort } from './abort.js';
import type { Codec } from './body.js';
import { Content } from './content.js';
import { HTTPError } from './errors.js';
import type { HawserRequest } from './request.js';
import { directBodyOf, joinChunks, readBytes, withBody } from './response.js';

const MAX_ERROR_BYTES = 2 ** 20;
const MAX_ERROR_WAIT = 2000;

/** Whether a status is one that `fetch` follows. */
export const isRedirect = (status: number): boolean => [301, 302, 303, 307, 308].includes(status);

/** Builds the error for a refused status. A body that is slow, huge or cut off gives what arrived. */
export async function toHTTPError(
  request: HawserRequest,
  response: Response,
  codec: Codec,
): Promise<HTTPError> {
  const controller = new AbortController();
  const stop = (): void => abort(controller, null);
  const timer = setTimeout(stop, MAX_ERROR_WAIT);
  const release = onAbort(request.signal, stop);
  const chunks: Uint8Array[] = [];
  let data: unknown;
  try {
    const limited = { ...request, signal: controller.signal };
    const bytes = await readBytes(response, limited, MAX_ERROR_BYTES, chunks);
    // The catcher gets a response that it can still read, or pass on.
    response = withBody(response, request.method === 'HEAD' ? null : bytes);
    data = new Content(request, response, bytes, codec).data();
  } catch {
    data = new Content(request, response, joinChunks(chunks), codec).text() || undefined;
  }
  clearTimeout(timer);
  release();
  return new HTTPError(request, directBodyOf(response)?.toNative() ?? response, data);
}
