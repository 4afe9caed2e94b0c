import { hawser } from 'hawser';
import { agentTransport, nodeTransport } from 'hawser/node';

/** Makes the transport for Node that this run of the suite is about. */
export const makeTransport = () =>
  globalThis.TRANSPORT === 'agent' ? agentTransport() : nodeTransport();

/** 'fetch', or 'node' for either transport of `hawser/node`. */
export const transportName: string = globalThis.TRANSPORT === 'fetch' ? 'fetch' : 'node';

const transport = transportName === 'node' ? makeTransport() : undefined;

/** The client for tests against a real server: the one place that chooses their transport. */
export const client = (base?: string | URL) =>
  transport ? hawser(base).transport(transport) : hawser(base);
