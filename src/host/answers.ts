import type { Step } from '../dispatch.js';
import { lifetimeOf } from '../lifetime.js';
import type { HawserRequest } from '../request/request.js';
import { bodyOf, type BodySource } from '../response/response.js';
import type { CallState } from '../state.js';
import { sweepLate } from './sweep.js';

/** A response that `next` has given. */
export interface Answer {
  /** Unset once the middleware has let go of it. */
  response: Response | undefined;
  /** The request that `next` was given, and the one that this became further in. */
  passed: HawserRequest;
  sent: HawserRequest;
  /** The body as it was on arrival. A clone locks that, and gives the response another. */
  body: BodySource | undefined;
}

/**
 * The request that a middleware's response answers. It may have sent several, to race them or to feed a mirror.
 * A response that it has made itself stands for the last one that was no fork.
 */
export function answeredBy(
  response: Response,
  { request, answers }: Step,
  call: CallState,
): HawserRequest {
  const answer =
    answers!.find((other) => other.response === response) ??
    answers!.findLast(({ passed }) => lifetimeOf(passed, call) === lifetimeOf(request, call)) ??
    answers!.at(-1);
  return answer?.sent ?? request;
}

/** The latest answer for each response that has failed, which middleware may hold for long. */
const failures = /* @__PURE__ */ new WeakMap<Response, Answer>();

/** For middleware that has read a failed response to its end, and goes on waiting: frees its memory. */
export function letGo(response: Response): void {
  const answer = failures.get(response);
  if (answer) answer.response = answer.body = undefined;
}

export function noteAnswer(
  step: Step,
  response: Response,
  passed: HawserRequest,
  call: CallState,
): void {
  const answer = {
    response,
    passed,
    sent: call.request,
    body: bodyOf(response),
  };
  if (response.status >= 400) failures.set(response, answer);
  if (step.answers) step.answers.push(answer);
  else sweepLate(step, answer, call);
}
