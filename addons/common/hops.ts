import { check } from '../../src/check.js';
import { FULL } from '../../src/host/build.js';
import type { HawserRequest, Next } from '../../src/index.js';
import { isRedirect } from '../../src/response/status.js';

/**
 * Passes a request on, and asks the transport for a redirect as it is. For `network` middleware that must see
 * every hop. The client, further out, then follows it.
 */
export async function sendHop(request: HawserRequest, next: Next): Promise<Response> {
  if ((request.options.redirect ?? 'follow') !== 'follow') return next(request);
  request.options.redirect = 'manual';
  const response = await next(request);
  check(
    response.type !== 'opaqueredirect' && (FULL || !isRedirect(response.status)),
    'Redirects',
    'left to a browser, which hides them from addons such as redirects() and sign()',
  );
  return response;
}
