import { check, discard, type HawserRequest, NetworkError, type Next } from '../../src/index.js';
import { locationOf, markRedirected, nextHop, type RedirectRules } from '../http/redirect.js';

/** Follows redirects in middleware, so that all that lies further in sees each hop. */
export async function followRedirects(
  first: HawserRequest,
  next: Next,
  rules: RedirectRules,
): Promise<Response> {
  if ((first.options.redirect ?? 'follow') !== 'follow') return next(first);
  let request: HawserRequest = { ...first, options: { ...first.options, redirect: 'manual' } };
  for (let followed = 0; ; followed++) {
    const response = await next(request);
    check(response.type !== 'opaqueredirect', 'Redirects', 'left to a browser, which hides them');
    const location = locationOf(response);
    if (location === null) return followed ? markRedirected(response) : response;
    discard(response);
    try {
      request = nextHop(request, response.status, location, followed, rules);
    } catch (cause) {
      throw new NetworkError(request, cause);
    }
  }
}
