/**
 * A key in the context of a call that carries on an earlier one, as the next page of a list does. Its value is the
 * first call. `bearer()` then sends no token if that call's user has signed out.
 */
export const continues: unique symbol = /* @__PURE__ */ Symbol.for('hawser.continues');

/** The key of the method by which `forgetTokens()` tells an addon to forget its credentials. */
export const forget: unique symbol = /* @__PURE__ */ Symbol.for('hawser.forgetTokens');

/** An addon that `forgetTokens()` takes. */
export interface Forgetful {
  [forget](): void;
}
