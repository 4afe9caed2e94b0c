/** A key in the context of a call that resolves for every status, though its caller takes one from 400 up for a failure. */
export const passesFailures: unique symbol = /* @__PURE__ */ Symbol.for('hawser.passesFailures');
