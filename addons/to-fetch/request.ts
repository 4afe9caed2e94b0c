import { check } from '../../src/check.js';
import type { Client, FetchOptions } from '../../src/index.js';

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

/** A client that holds all of the arguments of `fetch` but the method. */
export async function withArguments(
  client: Client,
  input: string | URL | Request,
  init: RequestInit,
): Promise<Client> {
  const request = requestOf(input);
  const { headers, body, signal, ...options } = init;
  delete options.method;
  return withUrl(client, urlOf(input))
    .options({ ...(request && optionsOf(request)), ...options })
    .headers(new Headers(headers ?? request?.headers))
    .signal(signal === undefined ? request?.signal : signal)
    .body(body ?? (request && (await bodyOfRequest(request))));
}

export const requestOf = (input: string | URL | Request): Request | undefined =>
  typeof input === 'object' && 'url' in input ? input : undefined;

export const urlOf = (input: string | URL | Request): string =>
  requestOf(input)?.url ?? (input as string | URL).toString();

function withUrl(client: Client, url: string): Client {
  const [, path = '', query = ''] = /^([^?#]*)\??([^#]*)/.exec(url) ?? [];
  // `.url()` would take braces for placeholders. `fetch` encodes those of a path, and no others.
  const moved = client.url(path.replace(/[{}]/g, encodeURIComponent));
  // Under a base, a whole URL counts as a link, which replaces the client's query.
  const own = /\?.*/.exec(client.toUrl())?.[0];
  return (own && !moved.toUrl().includes('?') ? moved.query(own) : moved).query(query);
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
