import { isIP } from 'node:net';
import { check, MAX_DELAY } from '../../src/check.js';
import {
  aBoolean,
  aCount,
  aFunction,
  aListOf,
  anObject,
  aNumber,
  aString,
  checkOptions,
} from '../common/options.js';

/** A dispatcher of undici 7 or 8: an `Agent`, a `Pool`, a `MockAgent`, or one composed with interceptors. */
export interface Dispatcher {
  dispatch(options: never, handler: never): unknown;
}

/** Whether a connection may go to an IP address. */
export type AllowAddress = (address: string) => boolean | PromiseLike<boolean>;

/** Node's `LookupFunction`, in words that need none of Node's types. */
export type Lookup = {
  find(
    hostname: string,
    options: { all?: boolean | undefined; family?: number | 'IPv4' | 'IPv6' | undefined },
    callback: (
      error: Error | null,
      address: string | { address: string; family: number }[],
      family?: number,
    ) => void,
  ): void;
}['find'];

type Pem = string | ArrayBufferView;
type OneOrMore<Item> = Item | readonly Item[];

type CheckServerIdentity = {
  check(
    hostname: string,
    certificate: { fingerprint256: string; raw: Uint8Array },
  ): Error | undefined;
}['check'];

interface CertificateOptions {
  /** The certificates to trust, in place of the system's. */
  ca?: OneOrMore<Pem> | undefined;
  /** The client certificate. */
  cert?: OneOrMore<Pem> | undefined;
  /** The client certificate's private key. */
  key?: OneOrMore<Pem | { pem: Pem; passphrase?: string | undefined }> | undefined;
  passphrase?: string | undefined;
  servername?: string | undefined;
  rejectUnauthorized?: boolean | undefined;
  checkServerIdentity?: CheckServerIdentity | undefined;
}

/** TLS settings, as for `tls.connect`. Its other options pass through too. */
export type TlsOptions = CertificateOptions | (CertificateOptions & Record<string, unknown>);

/** The options that are not in `TlsOptions` by name. */
export const otherTlsOptions = (tls: TlsOptions = {}): Record<string, unknown> => ({ ...tls });

/** Options of `nodeTransport()`. Times are in milliseconds. */
export interface NodeTransportOptions {
  /** The most connections to one origin; further requests wait for one. No limit by default. */
  connections?: number | undefined;
  /**
   * How long an idle connection is kept if the server gives no hint. `false` keeps none.
   * @default 4000
   */
  keepAlive?: number | boolean | undefined;
  /**
   * A connection that is older than this takes no new request, so that a name can move to another address.
   * @default 120_000
   */
  connectionLifetime?: number | undefined;
  /**
   * How long opening a connection may take.
   * @default 10_000
   */
  connectTimeout?: number | undefined;
  /**
   * Offers HTTP/2 to TLS servers.
   * @default false
   */
  http2?: boolean | undefined;
  tls?: TlsOptions | undefined;
  /** A proxy's URL or `host:port`, or `true` to follow `HTTP_PROXY`, `HTTPS_PROXY`, `ALL_PROXY` and `NO_PROXY`. */
  proxy?: string | URL | boolean | undefined;
  /** A Unix socket to connect to, whatever the URL's host. */
  socketPath?: string | undefined;
  /**
   * Is asked about each address before a connection goes there.
   * @example allowAddress: isPublicAddress
   */
  allowAddress?: AllowAddress | undefined;
  /** Resolves a host's name in place of `dns.lookup`, as in `net.connect`. */
  lookup?: Lookup | undefined;
  /** The address to connect from, as in `net.connect`. */
  localAddress?: string | undefined;
  /** Your own dispatcher, in place of all the options above. It stays yours to close. */
  dispatcher?: Dispatcher | undefined;
  /**
   * Names the credentials that this transport adds, in the same way in every process, or is `''` if it adds
   * none. With it, `cache()` can share a store between processes though you pass a `dispatcher`, `lookup` or
   * `allowAddress`.
   */
  identity?: string | undefined;
  /** Headers that may follow a redirect to another origin, besides the safe ones. */
  keepHeaders?: readonly string[] | undefined;
  /**
   * `false` gives a body's bytes as they were sent, in their content coding.
   * @default true
   */
  decompress?: boolean | undefined;
}

export const isDispatcher = (value: unknown): value is Dispatcher =>
  typeof (value as Partial<Dispatcher> | undefined)?.dispatch === 'function';

export function checkTransportOptions(given: NodeTransportOptions): NodeTransportOptions {
  const options = checkOptions('nodeTransport', given, {
    connections: aCount(1),
    keepAlive: (value, name) => typeof value === 'boolean' || aNumber(1, MAX_DELAY)(value, name),
    connectionLifetime: aNumber(1),
    connectTimeout: aNumber(1, MAX_DELAY),
    http2: aBoolean,
    tls(value, name) {
      anObject(value, name);
      // got's names, which `tls.connect` would ignore.
      const isForeign = ['certificateAuthority', 'certificate'].some((key) => key in Object(value));
      check(
        !isForeign && !ArrayBuffer.isView(value),
        name,
        'options of tls.connect, such as { ca, cert, key }',
      );
    },
    proxy: (value, name) =>
      check(
        typeof value === 'boolean' || typeof value === 'string' || 'href' in Object(value),
        name,
        'a URL, or true',
      ),
    socketPath: aString,
    allowAddress: aFunction,
    lookup: aFunction,
    localAddress: (value, name) => check(isIP(String(value)), name, 'an IP address'),
    identity: aString,
    decompress: aBoolean,
    dispatcher: (value, name) => check(isDispatcher(value), name, 'an undici dispatcher'),
    keepHeaders: aListOf(aString),
  });
  const { proxy, socketPath, dispatcher } = options;
  const tls = otherTlsOptions(options.tls);
  const detours = {
    proxy,
    socketPath,
    dispatcher,
    'tls.path': tls.path,
    'tls.socket': tls.socket,
  };
  const detour = options.allowAddress && Object.entries(detours).find(([, value]) => value);
  if (detour)
    throw new TypeError(
      `nodeTransport ${detour[0]} would go round allowAddress; use only one of them`,
    );
  const other = Object.keys(options).find(
    (name) => !/^(dispatcher|identity|keepHeaders|decompress)$/.test(name),
  );
  check(!dispatcher || !other, `nodeTransport ${other}`, 'set on your own dispatcher');
  if (proxy && socketPath)
    throw new TypeError('nodeTransport proxy cannot be used with a socketPath');
  return options;
}
