import { tagOf } from '../http/bodies.js';
import type { FieldStyle } from '../http/fields.js';
import { type HawserError, NetworkError } from '../kernel/errors.js';
import { type HawserRequest, ownCopy } from '../kernel/request.js';

/** The key of a function by which a form that was built from an object gives itself in a `FieldStyle`. */
export const inStyle: unique symbol = /* @__PURE__ */ Symbol.for('hawser.inStyle');

/** A body that the verb asks to make itself again, if the client has a `fieldStyle`. */
export interface Stylable {
  [inStyle]?: (style: FieldStyle, headers: Record<string, string>) => unknown;
}

/** Puts right what middleware may have written loosely. */
export function normalize(request: HawserRequest): HawserRequest {
  request.method = request.method.toUpperCase();
  request.url = (request.url as unknown as URL | undefined)?.href ?? request.url;
  if (typeof request.body === 'object' && tagOf(request.body) === 'FormData')
    delete request.headers['content-type'];
  const headers: Record<string, unknown> = request.headers;
  for (const name in headers) {
    // Anything but a number or the like stays, for `hawser` to refuse.
    if (Object(headers[name]) !== headers[name]) headers[name] = String(headers[name]);
  }
  return request;
}

/**
 * A copy whose headers, options and context can be changed without touching the original.
 * Its header names are in lower case: of two spellings the later stays, and `undefined` removes.
 * A `URL` object in `url` becomes text, and a `FormData` loses a content type, which lacks its boundary.
 */
export const copyRequest = (request: HawserRequest): HawserRequest => normalize(ownCopy(request));

/** The error for a transport's failure. undici's for a malformed reply lacks llhttp's code, but ends with its reason. */
export function networkError(request: HawserRequest, cause: unknown): NetworkError {
  for (const error of [cause, (cause as Error | undefined)?.cause] as (Error & {
    code?: string;
  })[]) {
    if (error?.name !== 'HTTPParserError') continue;
    const reason = /\(([^()]+)\)$/.exec(error.message)?.[1] ?? 'invalid';
    error.code ||= `HPE_${reason.replace(/\W+/g, '_').toUpperCase()}`;
  }
  return new NetworkError(request, cause);
}

/** The error for a request whose own stream has failed. */
export function uploadError(request: HawserRequest, cause: unknown): NetworkError {
  const error = new NetworkError(request, cause);
  const message = error.message.replace(
    'failed with a network error',
    'was given up: its body failed',
  );
  return Object.assign(error, { message, uploadFailed: true });
}

/** Sets an error's `wasSent`. Loggers show it only where it is news: on a timeout that nothing was sent before. */
export function setWasSent(error: HawserError, value: boolean): void {
  const enumerable = !value && error.name === 'TimeoutError';
  Reflect.defineProperty(error, 'wasSent', {
    value,
    enumerable,
    writable: true,
    configurable: true,
  });
}
