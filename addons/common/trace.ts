import type { Tracked } from '../../src/host/was-sent.js';

/** How long each phase of a request took, in milliseconds. One that did not happen is left out. */
export interface Phases {
  /** The wait for a connection, not counting `dns`, `connect` and `tls`. */
  wait?: number;
  dns?: number;
  connect?: number;
  tls?: number;
  /** From the start of sending until the response's headers. */
  firstByte?: number;
}

/** What a transport fills in, if `init[trace]` holds one. */
export interface Trace {
  phases?: Phases;
  /** The IP address that answered. */
  address?: string;
}

/** The key of a {@link Trace} among a request's options. */
export const trace: unique symbol = /* @__PURE__ */ Symbol.for('hawser.trace');

/** The `init` of a transport that tells more than its response. */
export interface Traced extends Tracked {
  [trace]?: Trace;
}
