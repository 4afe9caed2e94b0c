import { check, checkFunction } from '../src/check.js';
import { FULL } from '../src/host/build.js';
import { dropStaleFraming } from '../src/host/framing.js';
import { hrefOf, toFullUrl } from '../src/host/redirects/links.js';
import type {
  Addon,
  CallInfo,
  Extensions,
  HawserRequest,
  HeaderValues,
  Next,
  SendableBody,
} from '../src/index.js';
import { entriesOf } from '../src/request/fields.js';
import type { Bytes } from '../src/response/bytes.js';
import { abortable } from '../src/signals.js';
import { sendHop } from './common/hops.js';
import { aBoolean, aNumber, aString, checkOptions } from './common/options.js';
import { SIGN_ORDER } from './common/orders.js';
import { randomId } from './common/random-id.js';
import { isOwnOrigin } from './kit/credentials.js';
import { exactBody } from './kit/exact-body.js';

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

  async function signHop(hop: HawserRequest, next: Next, call: CallInfo): Promise<Response> {
    // Another origin could redirect back, and so have any request of its choice signed.
    if (hop.hasLeftOrigin || !isOwnOrigin(hop.url, call)) return next(hop);

    const given = { ...hop, url: normalize(hop.url) };
    const { request, bytes } = await (readsBody ? exactBody(given, maxBytes) : unread(given));
    const { method, url, headers, signal } = request;
    // A header that is dropped on the way, here or by a proxy, must not be signed.
    if (FULL)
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
    order: SIGN_ORDER,
    identity(request) {
      const who =
        typeof identity === 'function' ? identity(request) : (identity ?? (ownId ??= randomId()));
      aString(who, 'The result of identity');
      return `signer ${who}`;
    },
    middleware: {
      network: (request, next, call) => sendHop(request, (hop) => signHop(hop, next, call)),
    },
  };
}
