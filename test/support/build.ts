import { test } from '@jest/globals';

/** Whether this run of the suite is on the full build, and not the small one. */
export const isFull = globalThis.BUILD !== 'small';

/** For a test of what only servers meet, or of a check that repeats the compiler's. */
export const fullTest = isFull ? test : test.skip;

/** A URL with a login in it, which only the full build sends. */
export const withLogin = (url: string, login: string): string =>
  isFull ? url.replace('//', `//${login}@`) : url;
