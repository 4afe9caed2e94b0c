import { FULL } from '../../src/host/build.js';
import type { CallInfo, HawserRequest } from '../../src/index.js';
import { isStream } from '../../src/request/body-kinds.js';
import { originOf } from '../../src/request/url.js';
import type { CallState } from '../../src/state.js';
import { SAFE_METHODS } from '../common/methods.js';

/** Whether a request whose credentials were refused can be sent again, whole and without a second write. */
export const mayResend = (request: HawserRequest, response: Response, call: CallInfo): boolean =>
  !isStream(request.body) && !mayHaveWritten(request, response, call);

/**
 * A redirect that turns a write into a GET says that the write is done, and the refusal is to that GET. A
 * transport that has followed a redirect itself does not tell which kind it was.
 */
function mayHaveWritten({ method }: HawserRequest, response: Response, call: CallInfo): boolean {
  if (!(call.redirected || response.redirected) || SAFE_METHODS.includes(method)) return false;
  return (
    !FULL || !call.redirected || (call as CallState).hidRedirect || call.request.method !== method
  );
}

/** Whether a URL is on the origin that the call was made to, or on a replica of it, wherever middleware or a redirect led. */
export function isOwnOrigin(url: string, { settings }: CallInfo): boolean {
  const [origin, own] = [originOf(url), originOf(settings.target.path)];
  return (
    origin === own ||
    settings.addons.some(
      ({ sameOrigins }) => sameOrigins?.includes(origin) && sameOrigins.includes(own),
    )
  );
}
