import { hawser } from 'hawser';
import { nodeTransport } from 'hawser/node';

/** 'fetch' or 'node': the transport that this run of the suite is about. */
export const transportName: string = globalThis.TRANSPORT;

const transport = transportName === 'node' ? nodeTransport() : undefined;

/** The client for tests against a real server: the one place that chooses their transport. */
export const client = (base?: string | URL) =>
  transport ? hawser(base).transport(transport) : hawser(base);
