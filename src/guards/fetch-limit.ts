import type { CallInfo } from '../call/state.js';
import { type HawserError, isNetworkError } from '../errors.js';

/**
 * Node's `fetch` gives up by itself. Only its dispatcher can change that, and Node has no public way to
 * the one in use, which may be the user's proxy or mock.
 */
export function explainFetchLimit(error: HawserError, { settings }: CallInfo): void {
  const isLimit =
    isNetworkError(error) && /^UND_ERR_(HEADERS|BODY)_TIMEOUT$/.test(error.code ?? '');
  if (!isLimit || settings.transport?.sendsAsIs) return;
  error.message +=
    ": Node's fetch gives up after 300 s of silence, or its dispatcher's limit, whatever the timeout; nodeTransport() does not";
}
