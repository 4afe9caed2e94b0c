import type { Addon } from './addon.js';
import { check } from './check.js';
import { type Answer, answeredBy, noteAnswer } from './host/answers.js';
import { FULL } from './host/build.js';
import { checkResponse } from './host/checks.js';
import { followRedirects } from './host/redirects/follow.js';
import { sweep } from './host/sweep.js';
import { holdUploads } from './host/uploads/hold.js';
import { lifetimeOf } from './lifetime.js';
import type { Middleware, Stage } from './middleware.js';
import { encodeBody, makeBody, toFactory } from './request/body.js';
import { isStream } from './request/body-kinds.js';
import type { AuthProvider } from './request/headers.js';
import { copyRequest, type HawserRequest } from './request/request.js';
import { completeUrl } from './request/url.js';
import { send } from './send.js';
import { signalOf, throwIfAborted, withSignal } from './signals.js';
import type { CallState } from './state.js';

/** Calls a body function. In the full build, the streams that it makes are watched from then on. */
const beginAttempt: Middleware = (request, next, call) => {
  if (typeof request.body !== 'function') return next(request);
  return FULL
    ? holdUploads(request, (held) => makeBody(held, next), call)
    : makeBody(request, next);
};

/** With no `network` middleware, nobody needs a copy of the first request. */
const follow: Middleware = (request, next, call) => {
  const state = call as CallState;
  const isLast = state.settings.chain.at(-1) === follow;
  return followRedirects(request, isLast ? (first) => send(first, state) : next, next, call);
};

/** All that a request passes before the transport, outermost first. */
export function lineUp(addons: readonly Addon[]): Middleware[] {
  const ordered = [...addons].sort((a, b) => (a.order ?? 0) - (b.order ?? 0));
  const of = (stage: Stage): Middleware[] =>
    ordered
      .map(({ middleware }) => middleware?.[stage]?.bind(middleware))
      .filter((found) => !!found);
  const perAttempt = [
    ...of('attempt'),
    ...of('reuse'),
    ...(FULL ? [follow] : []),
    ...of('network'),
  ];
  // With no middleware to see it, the body is made as it is sent.
  const isBare = FULL && perAttempt.length === 1;
  return [...of('call'), ...of('retry'), ...(isBare ? [] : [beginAttempt]), ...perAttempt];
}

/** One run of one middleware. */
export interface Step {
  readonly request: HawserRequest;
  /** The request's URL and body as the middleware got them. */
  url?: string;
  readonly body: HawserRequest['body'];
  /** What `next` has given. Unset once the middleware has returned: it may keep `next`, which must then hold no response. */
  answers?: Answer[] | undefined;
  /** How often it has passed the request on, not counting forks. */
  passes: number;
}

/** Takes a call's request through its middleware to the transport, and gives the response that comes back. */
export async function dispatch(call: CallState): Promise<Response> {
  throwIfAborted(call.signal);
  // Only copies of this one leave here, so it can hold the signal as it is.
  const request = { ...call.request, signal: call.signal } as HawserRequest;
  const headers: Record<string, unknown> = request.headers;
  if (typeof headers.authorization === 'function')
    headers.authorization = await (headers.authorization as AuthProvider)();
  if (FULL && isStream(request.body))
    return holdUploads(withSignal(request, call.signal), (held) => pass(held, 0, call), call);
  return await pass(request, 0, call);
}

/** Runs the middleware at this place in the chain, or past its end the transport. */
async function pass(
  passed: HawserRequest,
  place: number,
  call: CallState,
  outer?: Step,
): Promise<Response> {
  const { chain } = call.settings;
  if (FULL && chain[place] === beginAttempt && typeof passed?.body !== 'function') place++;
  const request = receive(passed, call, outer);
  if (lifetimeOf(request, call) === call.lifetime) {
    call.mainRequest = request;
    if (outer && outer.passes++ && !(FULL && chain[place - 1] === follow)) call.attempts++;
  }
  call.request = request;

  const step: Step = { request, body: request.body, passes: 0 };
  const middleware = chain[place];
  const run = (): Response | Promise<Response> =>
    middleware
      ? middleware(request, (onward) => pass(onward, place + 1, call, step), call)
      : send(request, call);
  if (!FULL) return run();

  let response: Response | undefined;
  step.url = request.url;
  step.answers = [];
  try {
    response = await run();
    checkResponse(response, call);
    call.request = answeredBy(response, step, call);
    if (outer) noteAnswer(outer, response, passed, call);
    return response;
  } finally {
    sweep(step, response, call);
    step.answers = undefined;
  }
}

/** A middleware's own copy of a request, with a URL and a body as good as those that the verb makes. */
function receive(passed: HawserRequest, call: CallState, outer: Step | undefined): HawserRequest {
  if (FULL) check(passed?.url, 'The argument of next()', 'a request');
  throwIfAborted(signalOf(passed));
  const request = copyRequest(passed);
  const { body, headers } = request;
  if (outer && body !== outer.body && body != null) {
    const { settings } = call;
    request.body =
      typeof body === 'function' ? toFactory(body, settings) : encodeBody(body, headers, settings);
  }
  if (FULL && request.url === outer?.url) return request;
  try {
    completeUrl(request, call.settings.transport);
  } catch {
    // Middleware further in may yet make a URL of it. If none does, sending fails.
  }
  return request;
}
