import { type CallInfo, Content, type HawserRequest, readBytes } from '../../src/index.js';

const BODY_READERS = ['json', 'text', 'bytes', 'arrayBuffer', 'blob', 'formData'] as const;

/**
 * Runs a user's callback with `state`. Meanwhile, reading the response's body reads a clone, so the
 * caller still gets to read it, and a cut or oversized body fails as it would under a reader.
 */
export async function lend<
  State extends { request: HawserRequest; response?: Response | undefined },
  Result,
>(state: State, call: CallInfo, callback: (state: State) => Result): Promise<Awaited<Result>> {
  const { request, response } = state;
  if (!response) return await callback(state);
  for (const name of BODY_READERS) {
    const value = async (): Promise<unknown> => {
      const bytes = await readBytes(response.clone(), request, call.settings.maxBytes);
      if (name === 'json' || name === 'text') {
        return new Content(request, response, bytes, call.settings.codec)[name]();
      }
      return new Response(bytes, { headers: response.headers })[name]();
    };
    Object.defineProperty(response, name, { value, configurable: true });
  }
  try {
    return await callback(state);
  } finally {
    for (const name of BODY_READERS) Reflect.deleteProperty(response, name);
  }
}
