import { isStream } from '../../src/http/bodies.js';
import { SAFE_METHODS } from '../../src/http/methods.js';
import { originOf } from '../../src/http/url.js';
import type { HawserRequest } from '../../src/kernel/request.js';
import type { CallInfo } from '../../src/kernel/state.js';
import { directBodyOf } from '../../src/tools/responses.js';
import { hasMetRedirect } from './redirects.js';

/** Whether a request whose credentials were refused can be sent again, whole and without a second write. */
export const mayResend = (request: HawserRequest, response: Response, call: CallInfo): boolean =>
  !isStream(request.body) && !mayHaveWritten(request, response, call);

/**
 * A redirect that turns a write into a GET says that the write is done, and the refusal is to that GET.
 * `fetch` does not tell which kind of redirect it has followed.
 */
function mayHaveWritten({ method }: HawserRequest, response: Response, call: CallInfo): boolean {
  if (!(hasMetRedirect(call) || response.redirected) || SAFE_METHODS.includes(method)) return false;
  const { request: last } = call;
  const lastMethod =
    last.options.redirect === 'manual' ? last.method : directBodyOf(response)?.method;
  return lastMethod !== method;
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

/**
 * A key in the context of a call that carries on an earlier one, as the next page of a list does. Its value is the
 * first call. `bearer()` then sends no token if that call's user has signed out.
 */
export const continues: unique symbol = /* @__PURE__ */ Symbol.for('hawser.continues');

/** The key of the method by which `forgetTokens()` tells an addon to forget its credentials. */
export const forget: unique symbol = /* @__PURE__ */ Symbol.for('hawser.forgetTokens');

/** An addon that `forgetTokens()` takes. */
export interface Forgetful {
  [forget](): void;
}
