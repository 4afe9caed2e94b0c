import type { Bytes } from '../src/http/bodies.js';
import { dropStaleFraming } from '../src/http/framing.js';
import { toFullUrl, hrefOf } from '../src/http/resolve-link.js';
import type {
  Addon,
  CallInfo,
  Extensions,
  HawserRequest,
  HeaderValues,
  Next,
  SendableBody,
} from '../src/index.js';
import {
  aBoolean,
  abortable,
  aNumber,
  aString,
  check,
  checkFunction,
  checkOptions,
  entriesOf,
  exactBody,
  followRedirects,
  isOwnOrigin,
  randomId,
} from './kit/index.js';

/** A request as it will go out. The transport still adds `Host`, `Content-Length` and its defaults. */
export interface SignedRequest {
  method: string;
  /** The URL, normalised as the server will see it. */
  url: string;
  /** The headers, with their names in lower case. */
  headers: Record<string, string>;
  /** Empty if there is no body, and under the option `body: false`. */
  body: Bytes;
}

/** Gives the headers to add. */
export type Signer = (request: SignedRequest) => HeaderValues | PromiseLike<HeaderValues>;

/** Options of `sign()`. */
export interface SignOptions<Context = unknown> {
  /**
   * Who the signer signs as, such as its key's ID. Equal ones share a cache, between processes too.
   * @default another for each `sign()`
   */
  identity?: string | ((request: HawserRequest<Context>) => string) | undefined;
  /**
   * The largest body that is held in memory for the signer.
   * @default 64 MiB
   */
  maxBytes?: number | undefined;
  /**
   * `false` signs without reading the body, which then streams whatever its size.
   * @default true
   */
  body?: boolean | undefined;
}

/** Behind all other stock addons, so that nothing changes a signed request or keeps it waiting. */
const ORDER = 60;

function normalize(text: string): string {
  const url = toFullUrl(text);
  url.hash = '';
  // Runtimes differ on whether they send a lone "?".
  if (!url.search) url.search = '';
  return hrefOf(url);
}

/** The request with its body unread, for `body: false`. A body function still runs, since it may set headers. */
async function unread(given: HawserRequest): Promise<{ request: HawserRequest; bytes: Bytes }> {
  const headers = { ...given.headers };
  const body =
    typeof given.body === 'function'
      ? await abortable(given.body(headers), given.signal)
      : given.body;
  return { request: { ...given, headers, body }, bytes: new Uint8Array() };
}

/**
 * Signs each attempt, and each hop of a redirect until one leaves the call's origin.
 * @example api.addon(sign(({ body }) => ({ 'x-signature': hmac(secret, body) })))
 */
export function sign<Context = unknown>(
  signer: Signer,
  options: SignOptions<Context> = {},
): Addon<Extensions, Context> {
  checkFunction(signer, 'The argument of sign');
  const {
    identity,
    maxBytes = 64 * 2 ** 20,
    body: readsBody = true,
  } = checkOptions('sign', options as SignOptions, {
    identity: (value, name) => typeof value === 'function' || aString(value, name),
    maxBytes: aNumber(),
    body: aBoolean,
  });

  // Made on first use, since workerd gives no random numbers at module scope.
  let ownId: string | undefined;

  async function sendHop(hop: HawserRequest, next: Next, call: CallInfo): Promise<Response> {
    // Another origin could redirect back, and so have any request of its choice signed.
    if (hop.hasLeftOrigin || !isOwnOrigin(hop.url, call)) return next(hop);

    const given = { ...hop, url: normalize(hop.url) };
    const { request, bytes } = await (readsBody ? exactBody(given, maxBytes) : unread(given));
    const { method, url, headers, signal } = request;
    // A header that is dropped on the way, here or by a proxy, must not be signed.
    dropStaleFraming(headers, request.body as SendableBody | undefined, call.settings.transport);
    delete headers.connection;
    const added = await abortable(
      signer({ method, url, headers: { ...headers }, body: bytes }),
      signal,
    );
    check(added && typeof added === 'object', 'The result of the signer', 'the headers to add');
    for (const [name, value] of entriesOf(added, 'The result of the signer'))
      headers[name.toLowerCase()] = value as string;
    return next(request);
  }

  return {
    name: 'sign',
    order: ORDER,
    identity(request) {
      const who =
        typeof identity === 'function' ? identity(request) : (identity ?? (ownId ??= randomId()));
      aString(who, 'The result of identity');
      return `signer ${who}`;
    },
    middleware: {
      network: (request, next, call) =>
        followRedirects(request, (hop) => sendHop(hop, next, call), call),
    },
  };
}
