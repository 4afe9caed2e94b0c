import { undecodedCoding } from '../../src/host/codings.js';
import type { HawserRequest } from '../../src/index.js';
import { joinChunks } from '../../src/response/bytes.js';
import { mediaTypeOf } from '../../src/response/media-type.js';
import { readBytes } from '../../src/response/read.js';
import { headerOf } from '../../src/response/response.js';
import { decodedLength, hasBody } from '../common/body-length.js';
import { readAhead, takeReader, withReader } from '../common/readers.js';

/**
 * Passes a body on as it arrives, and hands it to `save` if it arrives whole and within `maxBytes`. For one
 * that is too large or is cancelled, `save` gets nothing; if the connection drops, it is not called. The
 * reader sees the end of the body once `save` is done, so that the next call finds the entry.
 */
export async function record(
  request: HawserRequest,
  response: Response,
  maxBytes: number,
  save: (body?: Uint8Array) => Promise<void>,
): Promise<Response> {
  if (!hasBody(request.method, response.status)) {
    await save(new Uint8Array());
    return response;
  }
  const length = decodedLength(response);
  const isEndless = mediaTypeOf(headerOf(response, 'content-type')).essence === 'text/event-stream';
  if (isEndless || (length ?? 0) > maxBytes) {
    await save();
    return response;
  }

  const source = takeReader(response);
  if (!source) {
    // A runtime without streams has the whole body by now.
    await readBytes(response.clone(), request, maxBytes).then(save, () => {});
    return response;
  }
  const reader = readAhead(source, maxBytes, ({ whole, failure }) => {
    if (!whole) return failure ? undefined : save();
    // Copied, as a lone chunk is a view that would keep a larger buffer alive.
    const body = new Uint8Array(joinChunks(whole));
    if (undecodedCoding(response, body)) return save();
    return body.length >= (length ?? 0) ? save(body) : undefined;
  });
  return withReader(response, reader);
}
