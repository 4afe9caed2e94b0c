import { isCutByAbort } from '../../src/errors.js';
import { FULL } from '../../src/host/build.js';
import { wholeOf } from '../../src/host/direct-body.js';
import type { CallInfo, HawserRequest } from '../../src/index.js';
import { readBytes } from '../../src/response/read.js';
import { withBody } from '../../src/response/response.js';
import { signalOf } from '../../src/signals.js';

/** The response to pass on, if its body has arrived whole within `maxBytes` and so needs no reading ahead. */
export function ifArrived(
  response: Response,
  request: HawserRequest,
  call: CallInfo,
  maxBytes: number,
): Response | undefined {
  const whole = FULL && wholeOf(response, maxBytes);
  if (!whole) return undefined;
  const signal = signalOf(request);
  // Any other signal than the call's may abort once its owner has the response, and would spoil the body.
  return !signal || signal === call.lifetime.lazySignal ? response : withBody(response, whole);
}

/**
 * Reads a body that `.json()` or the like waits for, and gives the response to pass on. A dropped connection then
 * shows in the middleware, which can send the request again.
 */
export async function readWhole(
  response: Response,
  request: HawserRequest,
  call: CallInfo,
): Promise<Response> {
  const { maxBytes } = call.settings;
  const arrived = FULL && ifArrived(response, request, call, maxBytes);
  if (arrived) return arrived;
  try {
    return withBody(response, await readBytes(response, request, maxBytes));
  } catch (error) {
    // Middleware further in may have aborted the request by a signal of its own. That is not a dropped connection.
    throw isCutByAbort(error, call.request) ? error.cause : error;
  }
}

type Head = Pick<Response, 'status' | 'statusText' | 'headers' | 'url' | 'redirected'>;

/** A response as `fetch` would give it. The constructor alone can set no `url`, and not every status. */
export function makeResponse(head: Head, body: Uint8Array | null): Response {
  const ok = head.status >= 200 && head.status < 300;
  return withBody({ ...head, ok, type: 'basic' } as Response, body);
}
