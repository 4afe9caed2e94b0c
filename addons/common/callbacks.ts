import { FULL } from '../../src/host/build.js';
import { directBodyOf } from '../../src/host/direct-body.js';
import { isRecorded } from '../../src/host/frameworks/sveltekit.js';
import type { CallInfo, HawserRequest } from '../../src/index.js';
import { readBytes } from '../../src/response/read.js';
import { discard } from '../../src/response/response.js';

const BODY_READERS = ['json', 'text', 'bytes', 'arrayBuffer', 'blob', 'formData'] as const;
type BodyMethod = (typeof BODY_READERS)[number];

/** Makes the methods that read a response call `read`. Returns a function that undoes this. */
function divert(response: Response, read: (name: BodyMethod) => Promise<unknown>): () => void {
  const direct = FULL && directBodyOf(response);
  if (direct && 'readWith' in direct) {
    direct.readWith = read;
    return () => (direct.readWith = undefined);
  }
  const methods: Partial<Record<BodyMethod, unknown>> = response;
  // A mock may have methods of its own.
  const own =
    FULL &&
    Object.fromEntries(
      Object.entries(methods).filter(([name]) => BODY_READERS.includes(name as BodyMethod)),
    );
  for (const name of BODY_READERS) methods[name] = () => read(name);
  return () => {
    for (const name of BODY_READERS) delete methods[name];
    if (own) Object.assign(methods, own);
  };
}

/**
 * Runs a user's callback with `state`. Meanwhile, reading the response's body reads a clone, so the caller
 * still gets to read it, and a truncated or oversized body fails as it would under `.json()`. If the callback
 * fails, nobody will get the response, so it is discarded.
 */
export async function runCallback<
  State extends { request: HawserRequest; response?: Response | undefined },
  Result,
>(state: State, call: CallInfo, callback: (state: State) => Result): Promise<Awaited<Result>> {
  const { request, response } = state;
  if (!response) return await callback(state);
  // The methods of SvelteKit's proxy cannot be replaced, but those of an object in front of it can.
  const lent = FULL && isRecorded(response) ? (Object.create(response) as Response) : response;
  const restore = divert(lent, async (name) => {
    const bytes = await readBytes(response.clone(), request, call.settings.maxBytes);
    if (name === 'json' || name === 'text') return call.contentOf(request, response, bytes)[name]();
    return new Response(bytes, { headers: response.headers })[name]();
  });
  try {
    if (!FULL || lent === response) return await callback(state);
    const result = await callback({ ...state, response: lent });
    return result === lent ? (response as Awaited<Result>) : result;
  } catch (error) {
    discard(response);
    throw error;
  } finally {
    restore();
  }
}

/**
 * Calls an observer, whose failure must not change the call or the state that it observes. What it
 * throws goes to the console, so that the bug is not hidden either.
 */
export function observe<Event>(
  observer: ((event: Event) => unknown) | undefined,
  event: Event,
): void {
  const report = (error: unknown): void => console.error(error);
  try {
    const result = observer?.(event) as Partial<Promise<unknown>> | undefined;
    void result?.catch?.(report);
  } catch (error) {
    report(error);
  }
}
