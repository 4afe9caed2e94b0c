import { ignore } from '../call/abort.js';
import type { Lifetime } from '../call/lifetime.js';
import type { BodySource } from './response.js';

/**
 * Cancels a response that was not passed on when a lifetime ends, unless someone has begun to read it.
 * @param body Its body as it was on arrival. A clone locks that, and gives the response another.
 * @param made The response that was passed on in its place. If the caller gets that raw, it may need this one.
 */
export function dropAtEnd(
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
