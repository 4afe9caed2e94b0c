import { type CallInfo, type HawserRequest, discard, readBytes } from '../../src/index.js';

const BODY_READERS = ['json', 'text', 'bytes', 'arrayBuffer', 'blob', 'formData'] as const;
type BodyMethod = (typeof BODY_READERS)[number];

/**
 * Runs a user's callback with `state`. Meanwhile, reading the response's body reads a clone, so the
 * caller still gets to read it, and a cut or oversized body fails as it would under a reader.
 * If the callback fails, nobody will get the response, so it is discarded.
 */
export async function lend<
  State extends { request: HawserRequest; response?: Response | undefined },
  Result,
>(state: State, call: CallInfo, callback: (state: State) => Result): Promise<Awaited<Result>> {
  const { request, response } = state;
  if (!response) return await callback(state);
  const read = async (name: BodyMethod): Promise<unknown> => {
    const bytes = await readBytes(response.clone(), request, call.settings.maxBytes);
    if (name === 'json' || name === 'text') return call.contentOf(request, response, bytes)[name]();
    return new Response(bytes, { headers: response.headers })[name]();
  };
  const methods: Partial<Record<BodyMethod, unknown>> = response;
  for (const name of BODY_READERS) methods[name] = () => read(name);
  try {
    return await callback(state);
  } catch (error) {
    discard(response);
    throw error;
  } finally {
    // The last first, which lets the engine undo each step rather than make the object slow.
    for (const name of [...BODY_READERS].reverse()) delete methods[name];
  }
}
