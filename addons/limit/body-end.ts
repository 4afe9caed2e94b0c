import type { HawserRequest } from '../../src/index.js';
import { onAbort, signalOf } from '../../src/signals.js';
import { readAhead, takeReader, untilEnd, withReader } from '../common/readers.js';

/** A body of up to this many bytes is drawn in at once, so that one which nobody reads still ends. */
const MAX_AHEAD_BYTES = 64 * 1024;

/** Calls `listener` when a body that the caller reads has ended, has failed or is cancelled. It may do so twice. */
export function whenBodyEnds(
  response: Response,
  request: HawserRequest,
  listener: () => void,
): Response {
  const source = takeReader(response);
  if (!source) {
    listener();
    return response;
  }
  const unlink = onAbort(signalOf(request), listener);
  const end = (): void => {
    unlink();
    listener();
  };
  source.closed?.catch(end);
  return withReader(
    response,
    readAhead(untilEnd(source, end), MAX_AHEAD_BYTES, () => {}),
  );
}
