import { joinChunks, readBytes } from '../body/read.js';
import { directBodyOf, withBody } from '../body/response.js';
import { HTTPError } from '../errors.js';
import { throwIfAborted } from './abort.js';
import { Lifetime } from './lifetime.js';
import type { CallInfo } from './state.js';

/** How much of a refused status's body is read, and for how many milliseconds. */
export const MAX_ERROR_BYTES = 2 ** 20;
export const MAX_ERROR_WAIT = 2000;

/** Builds the error for a refused status. A body that is slow, huge or cut off gives what arrived. */
export async function toHTTPError(response: Response, call: CallInfo): Promise<HTTPError> {
  const { request } = call;
  const reading = new Lifetime([call.lifetime.signal], MAX_ERROR_WAIT);
  const chunks: Uint8Array[] = [];
  let data: unknown;
  try {
    const bytes = await readBytes(
      response,
      { ...request, signal: reading.signal },
      MAX_ERROR_BYTES,
      chunks,
    );
    // The catcher gets a response that it can still read, or pass on.
    response = withBody(response, request.method === 'HEAD' ? null : bytes);
    data = call.contentOf(request, response, bytes).data();
  } catch {
    data = call.contentOf(request, response, joinChunks(chunks)).text() || undefined;
  }
  reading.end();
  call.settings.signals.forEach(throwIfAborted);
  return new HTTPError(request, directBodyOf(response)?.toNative() ?? response, data);
}
