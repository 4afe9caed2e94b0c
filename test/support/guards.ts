import { test } from '@jest/globals';

/** Whether this run of the suite is over `hawser`, and not over `hawser/lite` or `hawser/core`. */
export const hasGuards = globalThis.ENTRY === 'hawser';

/** For a test of a part that only `hawser` has. */
export const guardTest = hasGuards ? test : test.skip;
