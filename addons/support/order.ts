/**
 * The place of each stock addon inside its stage, from the outside in. An addon that is not listed,
 * and middleware from `.use()`, has 0.
 */
export const ORDER = {
  // Inside `retry()`, so that `afterResponse` sees each attempt.
  hooks: 10,
  // Outermost, so that each hop is a request of its own to the rest of the network stage.
  redirects: -30,
} as const;
