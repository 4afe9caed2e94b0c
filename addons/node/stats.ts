import { check } from '../../src/check.js';
import type { NodeTransport } from './transport.js';

/** What a transport is doing for one origin. */
export interface OriginStats {
  origin: string;
  /** Its open connections, idle ones included. With a dispatcher of your own, 0. */
  connections: number;
  /** The requests that have gone out, until their bodies have arrived. */
  running: number;
  /** The requests that wait for a connection. */
  waiting: number;
}

export const statsKey = Symbol.for('hawser.transportStats');

/**
 * The connections and requests of a `nodeTransport()`, by origin.
 * @example for (const { origin, waiting } of transportStats(transport)) gauge.set({ origin }, waiting);
 */
export function transportStats(transport: NodeTransport): OriginStats[] {
  check(
    statsKey in Object(transport),
    'The argument of transportStats',
    'the result of nodeTransport()',
  );
  return (transport as unknown as { [statsKey]: () => OriginStats[] })[statsKey]();
}
