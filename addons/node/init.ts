// The checks and normalisations of the Fetch standard's `Request` constructor.
import { check, TOKEN } from '../../src/check.js';
import { isForNext } from '../../src/host/frameworks/next.js';
import { refuseAgent } from '../../src/host/ignored-options.js';

const CHOICES: ['redirect' | 'cache' | 'credentials' | 'mode', string[]][] = [
  ['redirect', ['follow', 'manual', 'error']],
  ['cache', ['default', 'no-store', 'reload', 'no-cache', 'force-cache', 'only-if-cached']],
  ['credentials', ['omit', 'same-origin', 'include']],
  ['mode', ['cors', 'no-cors', 'same-origin']],
];

/** The methods that `fetch` puts in upper case, less CONNECT, which it refuses. */
const NORMALIZED = ['GET', 'POST', 'PUT', 'DELETE', 'HEAD', 'OPTIONS'];

/**
 * Throws the `TypeError` for a request that `fetch` would refuse to make, but for a GET with a body, and for
 * an option whose loss would change the result.
 */
export function checkInit(url: string, init: RequestInit & { next?: unknown }): void {
  refuseAgent(init);
  if (isForNext(init))
    throw new TypeError(
      `The option "${init.next ? 'next' : 'cache'}" would be ignored, as Next.js caches and renders by what its own ` +
        "fetch sees. Use .transport(fetch) for this call, or connection() or the route's own revalidate.",
    );
  for (const [name, choices] of CHOICES) {
    const value = init[name];
    if (value === undefined || choices.includes(value)) continue;
    throw new TypeError(`${name} must be ${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}`);
  }
  const method = methodOf(init);
  const isAllowed = TOKEN.test(method) && !/^connect$/i.test(method);
  check(isAllowed, 'The method', 'a word other than CONNECT');
  // A body with no method at all most likely means that the caller forgot the method.
  if ((method === 'HEAD' || !init.method) && init.body != null)
    throw new TypeError(`A ${method} must not have a body; use POST or QUERY`);
  check(!url.includes('@') || !/^\w+:\/\/[^/?#\\]*@/.test(url), 'The URL', 'without credentials');
}

export function methodOf({ method = 'GET' }: RequestInit): string {
  const upper = method.toUpperCase();
  return NORMALIZED.includes(upper) ? upper : method;
}

/** Hawser passes a record with lower-case names. A direct caller may pass any `HeadersInit`. */
export function headersOf({ headers = {} }: RequestInit): Record<string, string> {
  if (!(Symbol.iterator in headers) && isNormal(headers)) return headers;
  try {
    return Object.fromEntries(new Headers(headers));
  } catch {
    // The runtime's own error would quote the value.
    throw new TypeError('Each header must have a valid name and one line of Latin-1 text');
  }
}

function isNormal(headers: Record<string, string>): boolean {
  for (const name in headers) {
    const value: unknown = headers[name];
    if (name !== name.toLowerCase() || typeof value !== 'string' || value !== value.trim())
      return false;
  }
  return true;
}

/** As with `fetch`, the caller may reuse a buffer while its request still waits for a connection. */
export function bodyOf({ body }: RequestInit): unknown {
  if (!ArrayBuffer.isView(body)) return body instanceof ArrayBuffer ? body.slice(0) : body;
  return Buffer.from(new Uint8Array(body.buffer, body.byteOffset, body.byteLength));
}
