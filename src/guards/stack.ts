const Traces = Error as { stackTraceLimit?: number | undefined };

/** A stack is taken on every call, and each frame costs time. These are the verb's own and its caller's. */
const FRAMES = 2;

function limitFrames(limit: number | undefined): void {
  try {
    Traces.stackTraceLimit = limit;
  } catch {
    // The intrinsics are frozen.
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
export function attribute(error: Error, caller: Error | undefined): void {
  // Without V8's heading line, which other engines lack, and the verb's own frame.
  const frames = caller?.stack?.replace(/^(Error.*\n)?.*\n?/, '');
  const awaiting = new Error().stack?.match(/.* at async .*/g) ?? [];
  error.stack = [String(error), frames, ...awaiting].filter(Boolean).join('\n');
}
