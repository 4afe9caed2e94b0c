import { type CallInfo, directBodyOf, type HawserRequest, isStream } from '../../src/index.js';
import { SAFE_METHODS } from '../http/methods.js';

/** Whether a request whose credentials were refused can be sent again, whole and without a second write. */
export const mayResend = (request: HawserRequest, response: Response, call: CallInfo): boolean =>
  !isStream(request.body) && !mayHaveWritten(request, response, call);

/**
 * A redirect that turns a write into a GET says that the write is done, and the refusal is to that GET.
 * `fetch` does not tell which kind of redirect it has followed.
 */
function mayHaveWritten({ method }: HawserRequest, response: Response, call: CallInfo): boolean {
  if (!(call.redirected || response.redirected) || SAFE_METHODS.includes(method)) return false;
  const { request: last } = call;
  const lastMethod =
    last.options.redirect === 'manual' ? last.method : directBodyOf(response)?.method;
  return lastMethod !== method;
}
