import type { Step } from '../dispatch.js';
import { lifetimeOf } from '../lifetime.js';
import type { HawserRequest } from '../request/request.js';
import { bodyOf, type BodySource } from '../response/response.js';
import type { CallState } from '../state.js';
import { sweepLate } from './sweep.js';

/** A response that `next` has given. */
export interface Answer {
  response: Response;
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
  if (step.answers) step.answers.push(answer);
  else sweepLate(step, answer, call);
}
