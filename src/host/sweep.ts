// A safety net under careless middleware. A response that it got from `next`, and neither returned nor began to
// read, is cancelled when the request's lifetime ends. While the middleware is at work, all that it holds is its own.

import type { Step } from '../dispatch.js';
import { type Lifetime, lifetimeOf } from '../lifetime.js';
import type { BodySource } from '../response/response.js';
import { ignore, signalOf } from '../signals.js';
import type { CallInfo } from '../state.js';
import type { Answer } from './answers.js';

/** Runs when a middleware has settled, with the response that it returned, if any. */
export function sweep(step: Step, returned: Response | undefined, call: CallInfo): void {
  const answers = step.answers!;
  const made = answers.some(({ response }) => response === returned) ? undefined : returned;
  for (const answer of answers) if (answer.response !== returned) drop(step, answer, call, made);
}

/** For a response that comes after the middleware has returned. Code that still awaits it gets one turn to start reading. */
export function sweepLate(step: Step, answer: Answer, call: CallInfo): void {
  setTimeout(drop, 0, step, answer, call);
}

function drop(
  { request }: Step,
  { response, body, passed }: Answer,
  call: CallInfo,
  made?: Response,
): void {
  const lifetime = lifetimeOf(request, call);
  const signal = signalOf(passed);
  // A request that is meant to outlive its call is forked, or goes under a signal of its own.
  const isOutliving =
    lifetimeOf(passed, call) !== lifetime || (lifetime.isOver && signal !== signalOf(request));
  if (response && !isOutliving) discardAtEnd(lifetime, response, body, made);
}

/**
 * Cancels a response that was not passed on when a lifetime ends, unless someone has begun to read it.
 * @param body Its body as it was on arrival. A clone locks that, and gives the response another.
 * @param made The response that was passed on in its place. If the caller is left to read that, it may be
 * reading from this one.
 */
export function discardAtEnd(
  lifetime: Lifetime,
  response: Response,
  body: BodySource | undefined,
  made?: Response,
): void {
  if (!body || body.locked) return;
  const isWrapped = made && mayWrap(made, response);
  lifetime.onEnd((unread) => {
    // The lock stays, so that a reader who comes after all fails, and does not find an empty body.
    if (!body.locked && !(unread && isWrapped)) body.getReader().cancel().catch(ignore);
  });
}

/** A stream that wraps another need not touch it until it is read itself. */
function mayWrap(made: Response, received: Response): boolean {
  if (made.status === received.status || made.body === received.body) return true;
  try {
    // A response that was made from text or bytes has a byte stream, which hand-written ones rarely are.
    made.body?.getReader({ mode: 'byob' }).releaseLock();
    return false;
  } catch {
    return true;
  }
}
