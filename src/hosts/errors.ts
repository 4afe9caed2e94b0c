interface Thrown {
  digest?: unknown;
  status?: unknown;
  stack?: unknown;
}

/**
 * Whether a framework has thrown this to steer itself, so that it must pass unchanged. Next.js marks such
 * an error with a `digest`. SvelteKit's `redirect()` and `error()` throw a status in what is no `Error`.
 */
export const isHostError = (thrown: unknown): boolean =>
  !!((thrown as Thrown)?.digest || ((thrown as Thrown)?.status && !(thrown as Thrown).stack));
