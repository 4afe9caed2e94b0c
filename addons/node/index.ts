export { type NodeTransport, nodeTransport } from './transport.js';
export type { Dispatcher, NodeTransportOptions, TlsOptions } from './options.js';
