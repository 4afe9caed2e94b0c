import {
  bodyOf,
  type CallInfo,
  type HawserRequest,
  isHawserError,
  NetworkError,
} from '../../src/index.js';
import { readAhead } from './read-ahead.js';
import { withReader } from './with-reader.js';

/**
 * Calls `done` when a request's work is over: for a buffering reader when the body has arrived, has
 * failed or was cancelled, and in every other case at once.
 *
 * It reads ahead, or middleware that makes another call before it hands the response on could wait
 * for itself.
 */
export function whenReceived(
  response: Response,
  request: HawserRequest,
  call: CallInfo,
  done: (failure?: { error: unknown }) => void,
): Response {
  const source = call.buffering && call.accepts(response) && bodyOf(response)?.getReader();
  if (!source) {
    done();
    return response;
  }
  const reader = readAhead(source, call.settings.maxBytes, ({ failure }) => {
    if (request.signal?.aborted) return done({ error: request.signal.reason });
    if (!failure || isHawserError(failure.error)) return done(failure);
    done({ error: new NetworkError(request, failure.error) });
  });
  return withReader(response, reader);
}
