import { createHash } from 'node:crypto';
import type { NodeTransportOptions } from './options.js';

/** TLS options that pick a certificate, or the site that answers, in a way that cannot be written down. */
const OPAQUE = ['secureContext', 'clientCertEngine', 'pskCallback', 'session'];

/** What a transport's options add to who is asking, the same in every process; `undefined` if it cannot be known. */
export function identityOf({
  dispatcher,
  tls = {},
  socketPath,
}: NodeTransportOptions): string | undefined {
  if (dispatcher || OPAQUE.some((name) => tls[name])) return undefined;
  const parts = [tls.cert, tls.pfx, tls.servername, socketPath];
  return parts.some(Boolean)
    ? createHash('sha256').update(JSON.stringify(parts)).digest('hex')
    : '';
}
