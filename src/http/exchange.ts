// What a transport can tell of a request beyond its response. Both keys are members of the `init` that it is given.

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

/**
 * The key by which a transport tells whether a request has left. It sets `init[hasLeft]` to `false` at first,
 * and to `true` once it begins to write.
 */
export const hasLeft: unique symbol = /* @__PURE__ */ Symbol.for('hawser.hasLeft');

/** An `init` with those members. */
export interface Traced {
  [trace]?: Trace;
  [hasLeft]?: boolean;
}
