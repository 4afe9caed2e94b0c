import {
  type CallInfo,
  directBodyOf,
  discard,
  type HawserRequest,
  readBytes,
} from '../../src/index.js';
import { isPending, type Soon } from './core.js';

const BODY_READERS = ['json', 'text', 'bytes', 'arrayBuffer', 'blob', 'formData'] as const;
type BodyMethod = (typeof BODY_READERS)[number];

/** Makes the methods that read a response call `read`. Returns a function that undoes this. */
function divert(response: Response, read: (name: BodyMethod) => Promise<unknown>): () => void {
  const direct = directBodyOf(response);
  if (direct && 'readWith' in direct) {
    direct.readWith = read as typeof direct.readWith;
    return () => (direct.readWith = undefined);
  }
  const methods: Partial<Record<BodyMethod, unknown>> = response;
  for (const name of BODY_READERS) methods[name] = () => read(name);
  return () => BODY_READERS.forEach((name) => delete methods[name]);
}

/**
 * Runs a user's callback with `state`. Meanwhile, reading the response's body reads a clone, so the
 * caller still gets to read it, and a cut or oversized body fails as it would under a reader.
 * If the callback fails, nobody will get the response, so it is discarded.
 */
export function lend<
  State extends { request: HawserRequest; response?: Response | undefined },
  Result,
>(state: State, call: CallInfo, callback: (state: State) => Soon<Result>): Soon<Result> {
  const { request, response } = state;
  if (!response) return callback(state);
  const restore = divert(response, async (name) => {
    const bytes = await readBytes(response.clone(), request, call.settings.maxBytes);
    if (name === 'json' || name === 'text') return call.contentOf(request, response, bytes)[name]();
    return new Response(bytes, { headers: response.headers })[name]();
  });
  const fail = (error: unknown): never => {
    restore();
    discard(response);
    throw error;
  };
  try {
    const result = callback(state);
    if (isPending(result)) return Promise.resolve(result).catch(fail).finally(restore);
    restore();
    return result;
  } catch (error) {
    return fail(error);
  }
}
