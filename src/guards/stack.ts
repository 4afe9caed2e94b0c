// A stack is taken on every call, in case it fails, and each frame costs about a microsecond. These
// are `captureCaller`, the verb, and the function that made the call.
const FRAMES = 3;

/** Notes who is making a call: by the time that it fails, their frames are gone. */
export function captureCaller(): Error {
  const limit: unknown = Reflect.get(Error, 'stackTraceLimit');
  // `Reflect.set` does not throw where the intrinsics are frozen.
  Reflect.set(Error, 'stackTraceLimit', limit && FRAMES);
  const caller = new Error();
  Reflect.set(Error, 'stackTraceLimit', limit);
  return caller;
}

/** Gives an error the stack of the call that it ends, and of the functions that await that call. */
export function attribute(error: Error, caller: Error | undefined): void {
  // V8 starts a stack with a heading line; other engines give frames alone.
  const frames = caller?.stack?.replace(/^Error\n/, '');
  const awaiting = new Error().stack?.match(/.* at async .*/g) ?? [];
  error.stack = [String(error), frames, ...awaiting].join('\n');
}
