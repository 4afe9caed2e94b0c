export { isPublicAddress } from './addresses.js';
export type { OriginStats } from './running.js';
export { type NodeTransport, nodeTransport, transportStats } from './transport.js';
export type {
  AllowAddress,
  Dispatcher,
  Lookup,
  NodeTransportOptions,
  TlsOptions,
} from './options.js';
