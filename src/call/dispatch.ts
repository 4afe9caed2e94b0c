import { abortableResponse } from '../body/response.js';
import type { AuthProvider } from '../client/headers.js';
import { throwIfAborted } from './abort.js';
import { completeUrl, copyRequest, type HawserRequest } from './request.js';
import type { Middleware } from './stages.js';
import type { CallState } from './state.js';

/** Takes a call's request through its middleware to the transport, and gives the response that comes back. */
export function dispatch(call: CallState): Promise<Response> {
  const { request, chain, config } = call;
  const signal = (request.signal = call.lifetime.signal);
  if (!chain.length) return config.parts.transmit(request, call);

  let completed = request.url;

  // Not async, which would add a turn for each middleware.
  function pass(index: number, passed: HawserRequest): Promise<Response> {
    try {
      throwIfAborted(passed.signal);
      // The first is the call's own already.
      const own = (call.request = index ? copyRequest(passed) : passed);
      const middleware = chain[index];
      try {
        if (own.url !== completed) completeUrl(own);
        completed = own.url;
      } catch (error) {
        // Middleware further in may yet make a URL of it.
        if (!middleware) throw error;
      }
      return Promise.resolve(
        middleware
          ? middleware(own, (next) => pass(index + 1, next), call)
          : config.parts.transmit(own, call),
      );
    } catch (error) {
      return Promise.reject(error);
    }
  }
  return abortableResponse(pass(0, request), signal);
}

/** Asks the function from `.auth()`, ahead of all other middleware. */
export const authorize: Middleware = async (request, next) => {
  const { headers } = request;
  const provider = headers.authorization as unknown as AuthProvider;
  delete headers.authorization;
  const value = await provider();
  if (value != null) headers.authorization = value;
  return next(request);
};
