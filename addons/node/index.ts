export { isPublicAddress } from './addresses.js';
export { type OriginStats, transportStats } from './stats.js';
export { type NodeTransport, nodeTransport } from './transport.js';
export type {
  AllowAddress,
  Dispatcher,
  Lookup,
  NodeTransportOptions,
  TlsOptions,
} from './options.js';
