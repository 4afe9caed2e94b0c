import type { HawserRequest } from '../../src/index.js';
import { decodedLength, hasBody } from '../common/body-length.js';
import { takeReader, withReader } from '../common/readers.js';
import { Meter, type ProgressListener } from './meter.js';

/** Reports on a response's body as it is read. */
export function meterDownload(
  request: HawserRequest,
  response: Response,
  listener: ProgressListener,
): Response {
  const isEmpty = !hasBody(request.method, response.status);
  const meter = new Meter(listener, isEmpty ? 0 : (decodedLength(response) ?? 0));
  const source = isEmpty ? undefined : takeReader(response);
  if (!source) {
    // A runtime without streams has the whole body by now.
    meter.finish();
    return response;
  }
  let transferred = 0;
  let isCancelled = false;
  return withReader(response, {
    closed: source.closed,
    async read() {
      const result = await source.read();
      if (result.value) meter.advanceTo((transferred += result.value.length));
      else if (!isCancelled) meter.finish();
      return result;
    },
    cancel() {
      isCancelled = true;
      return source.cancel();
    },
  });
}
