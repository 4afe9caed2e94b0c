export { isPublicAddress } from './addresses.js';
export { type NodeTransport, nodeTransport } from './transport.js';
export type { AllowAddress, Dispatcher, NodeTransportOptions, TlsOptions } from './options.js';
