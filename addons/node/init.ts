// The checks and normalisations of the Fetch standard's `Request` constructor.
import { check, TOKEN } from '../../src/index.js';

const CHOICES = {
  redirect: ['follow', 'manual', 'error'],
  cache: ['default', 'no-store', 'reload', 'no-cache', 'force-cache', 'only-if-cached'],
  credentials: ['omit', 'same-origin', 'include'],
  mode: ['cors', 'no-cors', 'same-origin'],
} as const;

const isChoice = (name: string): name is keyof typeof CHOICES =>
  name === 'redirect' || name === 'cache' || name === 'credentials' || name === 'mode';

/** Those that `fetch` puts in upper case, less CONNECT, which it refuses. */
const isUsual = (method: string): boolean =>
  method === 'GET' ||
  method === 'POST' ||
  method === 'PUT' ||
  method === 'DELETE' ||
  method === 'HEAD' ||
  method === 'OPTIONS';

/** Throws the `TypeError` for a request that `fetch` would refuse to make. */
export function checkInit(url: string, init: RequestInit): void {
  for (const name in init) {
    if (!isChoice(name)) continue;
    const choices: readonly string[] = CHOICES[name];
    if (init[name] === undefined || choices.includes(init[name])) continue;
    throw new TypeError(`${name} must be ${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}`);
  }
  const method = methodOf(init);
  const isAllowed = isUsual(method) || (TOKEN.test(method) && !/^connect$/i.test(method));
  check(isAllowed, 'The method', 'a word other than CONNECT');
  const isBodiless = method === 'GET' || method === 'HEAD';
  if (isBodiless && init.body != null)
    throw new TypeError(`A ${method} must not have a body; use POST or QUERY`);
  check(!url.includes('@') || !/^\w+:\/\/[^/?#\\]*@/.test(url), 'The URL', 'without credentials');
}

export function methodOf({ method = 'GET' }: RequestInit): string {
  if (isUsual(method)) return method;
  const upper = method.toUpperCase();
  return isUsual(upper) ? upper : method;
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
    if (!isLowerCase(name) || typeof value !== 'string' || !isTrimmed(value)) return false;
  }
  return true;
}

const isVisibleAscii = (code: number): boolean => code > 0x20 && code < 0x7f;

/** A look at its ends mostly spares the call of `trim`. */
const isTrimmed = (text: string): boolean =>
  (isVisibleAscii(text.charCodeAt(0)) && isVisibleAscii(text.charCodeAt(text.length - 1))) ||
  text === text.trim();

/** Nearly every request has some of these three, and `toLowerCase` makes a copy. */
const isLowerCase = (name: string): boolean =>
  name === 'accept' ||
  name === 'authorization' ||
  name === 'content-type' ||
  name === name.toLowerCase();

/** As with `fetch`, the caller may reuse a buffer while its request still waits for a connection. */
export function bodyOf({ body }: RequestInit): unknown {
  if (!ArrayBuffer.isView(body)) return body instanceof ArrayBuffer ? body.slice(0) : body;
  return Buffer.from(new Uint8Array(body.buffer, body.byteOffset, body.byteLength));
}
