export { isPublicAddress } from './addresses.js';
export {
  type AgentTransport,
  agentTransport,
  type AgentTransportOptions,
  type HttpAgent,
} from './agent/index.js';
export { type OriginStats, transportStats } from './stats.js';
export { type NodeTransport, nodeTransport } from './transport.js';
export type {
  AllowAddress,
  Dispatcher,
  Lookup,
  NodeTransportOptions,
  TlsOptions,
} from './options.js';
