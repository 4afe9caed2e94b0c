/** Marks, in the context, a call that a token refresh has made: other calls are waiting for it. */
export const fromRefresh = Symbol.for('hawser.fromRefresh');
