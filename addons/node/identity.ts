import { createHash } from 'node:crypto';
import { type NodeTransportOptions, otherTlsOptions } from './options.js';

/** TLS options that may pick a client certificate or a site, and whose values cannot be hashed. */
const OPAQUE = ['secureContext', 'clientCertEngine', 'pskCallback', 'session'];

/**
 * The `identity` of a transport with these options, which is the same in every process; `undefined` if it
 * cannot be known.
 */
export function identityOf({
  dispatcher,
  tls: given,
  socketPath,
  allowAddress,
  decompress,
  lookup,
  localAddress,
  identity,
}: NodeTransportOptions): string | undefined {
  const tls = otherTlsOptions(given);
  // A guarded transport must not get from a cache what an unguarded one has fetched.
  const isOpaque = dispatcher || allowAddress || lookup || OPAQUE.some((name) => tls[name]);
  if (isOpaque && identity === undefined) return undefined;
  const parts = [
    tls.cert,
    tls.pfx,
    tls.servername,
    socketPath,
    ...(decompress === false ? ['as sent'] : []),
    ...(allowAddress ? ['guarded'] : []),
    ...(localAddress ? [{ localAddress }] : []),
    ...(identity ? [{ identity }] : []),
  ];
  return parts.some(Boolean)
    ? createHash('sha256').update(JSON.stringify(parts)).digest('hex')
    : '';
}
