/** After this many milliseconds of silence, the `fetch` of Node gives a request up. So do the transports for Node. */
export const SILENCE_LIMIT = 300_000;

/** The key, among a request's options, that tells a transport that the call sets its own limit on waiting. */
export const isTimed: unique symbol = /* @__PURE__ */ Symbol.for('hawser.isTimed');

export interface Timed {
  [isTimed]?: boolean;
}
