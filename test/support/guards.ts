import { test } from '@jest/globals';

/** Whether this run of the suite is over `hawser`, and not over `hawser/lite`. */
export const hasGuards = globalThis.ENTRY !== 'lite';

/** For a test of a guard that stands among tests of the kernel. */
export const guardTest = hasGuards ? test : test.skip;
