import { check } from '../src/check.js';
import type { FetchOptions } from '../src/index.js';
import { type AnyClient, toClient } from './common/options.js';
import { isResponse } from './kit/responses.js';

/** A function with the signature of `fetch`. */
export type Fetch = (input: string | URL | Request, init?: RequestInit) => Promise<Response>;

/** The options that a `Request` carries, each with its value when nobody set it. */
const REQUEST_DEFAULTS = {
  cache: 'default',
  credentials: 'same-origin',
  integrity: '',
  keepalive: false,
  mode: 'cors',
  redirect: 'follow',
  referrer: 'about:client',
  referrerPolicy: '',
} as const;

/**
 * Gives a standard `fetch` function that sends through the client, so that an SDK gains its addons.
 * It resolves for every status. A client with a base refuses URLs on other origins.
 * @example new OpenAI({ fetch: toFetch(hawser().addon(retry())) })
 */
export function toFetch(client: AnyClient<unknown>): Fetch {
  const anyStatus = toClient(client, 'The argument of toFetch').acceptStatus(() => true);

  return async (input, given) => {
    const request = typeof input === 'object' && 'url' in input ? input : undefined;
    const { method, headers, body, signal, ...options } = given ?? {};
    const url = request?.url ?? (input as string | URL).toString();
    // `.url()` would take braces for placeholders. `fetch` encodes those of a path, and no others.
    const [, path = '', query = ''] = /^([^?#]*)\??([^#]*)/.exec(url) ?? [];
    let failure: unknown;
    const result: unknown = await anyStatus
      .url(path.replace(/[{}]/g, encodeURIComponent))
      .query(query)
      .options({ ...(request && optionsOf(request)), ...options })
      .headers(new Headers(headers ?? request?.headers))
      .signal(signal === undefined ? request?.signal : signal)
      .body(body ?? (request && (await bodyOfRequest(request))))
      .addon({ onOutcome: ({ error }) => (failure = error) })
      .send(method ?? request?.method);
    // A catcher may stand in with a response, but `fetch` can give nothing else.
    if (isResponse(result)) return result;
    throw failure;
  };
}

function optionsOf(request: Request): FetchOptions {
  const set = Object.entries(REQUEST_DEFAULTS).flatMap(([name, unset]) => {
    const value = request[name as keyof typeof REQUEST_DEFAULTS];
    return value === undefined || value === unset || value === 'navigate' ? [] : [[name, value]];
  });
  return Object.fromEntries(set) as FetchOptions;
}

/** Bytes, which can be retried and have a length, unless the request was made from a stream. */
async function bodyOfRequest(request: Request): Promise<BodyInit | undefined> {
  if (request.body === null || /^(GET|HEAD)$/.test(request.method)) return undefined;
  check(!request.bodyUsed, "The request's body", 'unread');
  let copy: Request;
  try {
    // The Fetch standard allows "no-cors" for every body but a stream: the one way to tell them apart.
    copy = new Request(request, { method: 'POST', mode: 'no-cors' });
  } catch {
    return request.body;
  }
  return copy.arrayBuffer();
}
