import { type CallInfo, type HawserRequest, withBody } from '../../src/index.js';
import { wholeOf } from './core.js';

/** The response to pass on, if its body has arrived whole within `maxBytes` and so needs no reading ahead. */
export function ifArrived(
  response: Response,
  { signal }: HawserRequest,
  call: CallInfo,
  maxBytes: number,
): Response | undefined {
  const whole = wholeOf(response, maxBytes);
  // Any other signal than the call's may abort once its owner has the response, and would spoil the body.
  return whole && (signal === call.lifetime.signal ? response : withBody(response, whole));
}
