import type { CallInfo } from '../../src/index.js';
import { ignore } from '../../src/signals.js';
import { passesFailures } from '../common/any-status.js';
import { type AnyClient, toClient } from '../common/options.js';
import { isResponse } from '../kit/responses.js';
import { asFetchFails, watchBody } from './body.js';
import { requestOf, urlOf, withArguments } from './request.js';

/** A function with the signature of `fetch`. */
export type Fetch = (input: string | URL | Request, init?: RequestInit) => Promise<Response>;

/**
 * Gives a standard `fetch` function that sends through the client, so that an SDK gains its addons.
 * It resolves for every status. A client with a base refuses URLs on other origins.
 * @example new OpenAI({ fetch: toFetch(hawser().addon(retry())) })
 */
export function toFetch(client: AnyClient<unknown>): Fetch {
  const anyStatus = toClient(client, 'The argument of toFetch')
    .acceptStatus(() => true)
    .context({ [passesFailures]: true });

  return async (input, init) => {
    // These need no server. SDKs fetch one to find out what their `fetch` can do.
    if (/^(data|blob):/i.test(urlOf(input))) return fetch(input, init);
    const ready = await withArguments(anyStatus, input, init ?? {});
    return new Promise((resolve, reject) => {
      let failure: unknown;
      const fail = (error: unknown): void => reject(asFetchFails(error, 'fetch failed'));

      /** The SDK gets the response now. The call has its outcome with the body's end, unless the status settles that. */
      function handOver(response: Response, call: CallInfo): unknown {
        const [watched, ended] = watchBody(response, call);
        resolve(watched);
        return response.status < 400 && ended;
      }
      ready
        .addon({ onOutcome: ({ error }) => (failure = error) })
        .send(init?.method ?? requestOf(input)?.method)
        .open(ignore, undefined, { inspect: handOver })
        // A catcher may stand in with a response, but `fetch` can give nothing else.
        .then((caught: unknown) => (isResponse(caught) ? resolve(caught) : fail(failure)), fail);
    });
  };
}
