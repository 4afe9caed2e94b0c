import { type HawserError, isNetworkError } from '../kernel/errors.js';
import type { Parts } from '../kernel/parts.js';
import type { CallInfo, CallState } from '../kernel/state.js';
import { mapError } from './map-error.js';

/** A call that knows where its verb was called. */
export type TracedState = CallState & { caller?: Error };

const Traces = Error as { stackTraceLimit?: number | undefined };

/** A stack is taken on every call, and each frame costs time. These are the verb's own and its caller's. */
const FRAMES = 2;

function limitFrames(limit: number | undefined): void {
  try {
    Traces.stackTraceLimit = limit;
  } catch {
    // `Error` is frozen, as under `--frozen-intrinsics`. The stack is then just longer.
  }
}

/** Makes a verb note who calls it: by the time that the call fails, their frames are gone. */
export const traced = <Self, Result>(
  verb: (client: Self, first: never, second: never, caller: Error) => Result,
) =>
  function (this: Self, first: never, second: never): Result {
    const limit = Traces.stackTraceLimit;
    limitFrames(limit && FRAMES);
    const caller = new Error();
    limitFrames(limit);
    return verb(this, first, second, caller);
  };

/** Gives an error the stack of the function that made its call, and of those that await the call. */
function attribute(error: Error, caller: Error | undefined): void {
  // Without V8's heading line, which other engines lack, and the verb's own frame.
  const frames = caller?.stack?.replace(/^(Error.*\n)?.*\n?/, '');
  const awaiting = new Error().stack?.match(/.* at async .*/g) ?? [];
  error.stack = [String(error), frames, ...awaiting].filter(Boolean).join('\n');
}

/**
 * Explains the error by which Node's `fetch` gives up after 300 s. We cannot lift that limit: it belongs to
 * the global dispatcher, which may be the user's proxy or mock.
 */
function explainFetchLimit(error: HawserError, { settings }: CallInfo): void {
  const isLimit =
    isNetworkError(error) && /^UND_ERR_(HEADERS|BODY)_TIMEOUT$/.test(error.code ?? '');
  if (!isLimit || settings.transport?.sendsAsIs) return;
  error.message +=
    ": Node's fetch gives up after 300 s of silence, or its dispatcher's limit, whatever the timeout; nodeTransport() does not";
}

/** Like `mapError`, after it has given the call's own error its caller's stack and any explanation. */
export const mapTracedError: Parts['mapError'] = (error, call: TracedState) => {
  if (call.owns(error)) {
    explainFetchLimit(error, call);
    attribute(error, call.caller);
  }
  return mapError(error, call);
};
