/**
 * `false` in the small build, which bundlers choose for a page in production. The code that this guards is
 * then left out: it is for what only servers, test runners and phones meet, or it repeats the compiler's checks.
 */
export const FULL: boolean = true;
