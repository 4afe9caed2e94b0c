import { check } from '../../check.js';
import { parseUrl } from '../../http/url.js';
import type { HawserRequest } from '../../kernel/request.js';
import type { CallInfo } from '../../kernel/state.js';
import { directBodyOf } from '../../tools/responses.js';

/**
 * The start of the last URL that passed, such as `https://host/`. To parse each URL would add a fifth to the
 * client's own time.
 */
let goodStart: string | undefined;

function checkUrl(url: string, transport: unknown): void {
  if (goodStart && url.startsWith(goodStart)) return;
  const { protocol, host } = parseUrl(url);
  if (/^https?:/.test(url)) goodStart = `${protocol}//${host}/`;
  // "localhost:3000" and "htp://host" parse too. Other schemes need an app or a transport that has them.
  const isKnown = /^(https?|data|blob|file):/.test(protocol);
  check(
    isKnown || (host && (transport ?? globalThis.location)),
    'The URL',
    'absolute, as in https://host',
  );
}

/** Refuses a request that no runtime could send. */
export function checkRequest({ url, method, body }: HawserRequest, call: CallInfo): void {
  const isBodiless =
    method === 'HEAD' || (method === 'GET' && !call.settings.transport?.sendsGetBody);
  if (body != null && isBodiless) {
    throw new TypeError(`A ${method} must not have a body; use POST or QUERY`);
  }
  checkUrl(url, call.settings.transport);
}

export function checkNext(passed: HawserRequest): HawserRequest {
  const isRequest = passed?.url && !(Symbol.iterator in passed.headers);
  check(isRequest, 'The argument of next()', 'a request, with its headers in a plain object');
  return passed;
}

/** Refuses what is not a response. A mock with only a `status` passes if Hawser will not have to read it. */
export function checkResponse(value: Response, call: CallInfo): Response {
  const isUsable =
    value?.status >= 0 &&
    (directBodyOf(value) ??
      (typeof value.headers?.get === 'function' || (!call.buffering && call.accepts(value))));
  check(
    isUsable,
    'The result of middleware or a transport',
    'a Response, such as Response.json(data)',
  );
  return value;
}
