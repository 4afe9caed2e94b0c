import { FULL } from '../../../src/host/build.js';
import type { Addon, CallInfo, HawserRequest, Next } from '../../../src/index.js';
import { isUnresolved } from '../../../src/request/url.js';
import { discard } from '../../../src/response/response.js';
import { isOwnOrigin, mayResend } from '../../kit/credentials.js';
import { runCallback } from '../callbacks.js';
import { forget, type Forgetful } from '../sign-in.js';
import type { Login } from './options.js';
import { ownersOf } from './owners.js';
import { refreshesOf } from './refreshes.js';
import { Refusal } from './refusal.js';

/** Marks, in the context, a call that a refresh has made. */
const fromRefresh = Symbol.for('hawser.fromRefresh');

/** An addon that sends a login with each request, refreshes it once for all calls, and replays those that were refused. */
export function loginAddon(name: string, login: Login): Addon & Forgetful {
  const { ask, carry, header, refresh, shouldRefresh } = login;
  const owners = ownersOf(login);
  const refreshes = refreshesOf(login, owners);

  /** What a refresh gives in place of a token, if the request may go with that; otherwise ''. */
  async function renew(request: HawserRequest, call: CallInfo, old: string): Promise<string> {
    const { token, isFresh } = await refreshes.renew(request, call, old);
    return (await owners.choose(request, token, isFresh)) === token ? token : '';
  }

  async function attempt(request: HawserRequest, next: Next, call: CallInfo): Promise<Response> {
    if ((header && request.headers[header]) || !isOwnOrigin(request.url, call))
      return next(request);
    if (login.fixedToken) return next(carry(request, login.fixedToken));
    // Before the store is asked, as another user may sign in while that answers.
    await owners.nameOf(request);
    const token = await owners.choose(request, await ask(request));
    const mayRefresh = refresh && !request.context[fromRefresh];
    if (mayRefresh && refreshes.isDue(token) && !(await owners.hasLeft(request))) {
      try {
        const fresh = await renew(request, call, token);
        return next(carry(request, fresh));
      } catch (error) {
        // While the old token lasts, it still serves.
        if (!refreshes.timeLeft(token)) throw error;
      }
    }

    const authorized = carry(request, token);
    const response = await next(authorized);
    const isRefused = mayRefresh && (await isRefusal(response, authorized, call));
    if (!isRefused || (await owners.hasLeft(request))) return response;
    const mayReplay = mayResend(request, response, call);
    // Not awaited, so that this function lets go of the response.
    return replay(FULL ? new Refusal(response) : response, mayReplay && next, request, call, token);
  }

  /** @param next Is `false` if the request cannot go again. The refresh then serves later calls. */
  async function replay(
    refusal: Refusal | Response,
    next: Next | false,
    request: HawserRequest,
    call: CallInfo,
    rejected: string,
  ): Promise<Response> {
    const drop = (): void => (FULL ? (refusal as Refusal).discard() : discard(refusal as Response));
    const token = await renew(request, call, rejected).catch((error: unknown) => {
      drop();
      throw error;
    });
    if (!next || !token) return FULL ? (refusal as Refusal).take() : (refusal as Response);
    drop();
    return next(carry(request, token));
  }

  async function isRefusal(
    response: Response,
    request: HawserRequest,
    call: CallInfo,
  ): Promise<boolean> {
    // What another origin says is not about our login.
    const { url, redirected } = response;
    const hasMoved = FULL && !isUnresolved(request.url) ? url !== request.url : redirected;
    if (url && hasMoved && !isOwnOrigin(url, call)) return false;
    const verdict =
      shouldRefresh && (await runCallback({ request, response }, call, shouldRefresh));
    return verdict ?? response.status === 401;
  }

  return {
    name,
    // A call from inside `refresh` is marked, or its 401 would wait for that same refresh.
    init: (client) =>
      client.context({ ...owners.stamp(), ...(refreshes.isInside() && { [fromRefresh]: true }) }),
    onStart: owners.begin,
    onOutcome({ request, response }) {
      if (response?.status === 401) owners.release(request);
    },
    isUrgent: (request) => !!request.context[fromRefresh],
    middleware: { attempt },
    [forget]: owners.signOut,
  };
}
