import type { Content } from '../body/content.js';
import { joinChunks, readBytes } from '../body/read.js';
import { nativeOf, withBody } from '../body/response.js';
import { HTTPError } from '../errors.js';
import { abortable, throwIfAborted } from './abort.js';
import { isCutByAbort } from './cut-by-abort.js';
import { Lifetime } from './lifetime.js';
import type { CallInfo } from './state.js';

/** How much of a refused status's body is read, and for how many milliseconds. */
export const MAX_ERROR_BYTES = 2 ** 20;
export const MAX_ERROR_WAIT = 2000;

function textOf(content: Content): string | undefined {
  try {
    return content.text() || undefined;
  } catch {
    // It is still compressed.
    return undefined;
  }
}

/**
 * Reads the body of a response that has failed, and gives what `parse` makes of it. A body that is slow,
 * huge, cut off or not as `parse` expects gives the text that arrived.
 */
export async function readErrorBody(
  response: Response,
  call: CallInfo,
  parse: (content: Content) => unknown,
): Promise<{ response: Response; data: unknown }> {
  const { request } = call;
  const reading = new Lifetime([call.lifetime.signal], MAX_ERROR_WAIT);
  const { signal } = reading;
  const chunks: Uint8Array[] = [];
  let data: unknown;
  try {
    const bytes = await readBytes(response, { ...request, signal }, MAX_ERROR_BYTES, chunks);
    // The catcher gets a response that it can still read, or pass on.
    response = withBody(response, request.method === 'HEAD' ? null : bytes);
    data = await abortable(parse(call.contentOf(request, response, bytes)), signal);
  } catch (error) {
    if (isCutByAbort(error, request)) throw error.cause;
    data = textOf(call.contentOf(request, response, joinChunks(chunks)));
  } finally {
    reading.end();
  }
  call.settings.signals.forEach(throwIfAborted);
  return { response: nativeOf(response), data };
}

export async function toHTTPError(refused: Response, call: CallInfo): Promise<HTTPError> {
  const { request } = call;
  const { response, data } = await readErrorBody(refused, call, (content) => content.data());
  return new HTTPError(request, response, data);
}
