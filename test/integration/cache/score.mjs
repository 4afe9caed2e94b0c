import groups from 'http-cache-tests/tests/index.mjs';

const tests = groups.flatMap((group) => group.tests).filter((test) => !test.browser_skip);

/** Counts the tests of one kind, "required" or "optimal", that ran to their end. */
export function score(results, kind) {
  const ofKind = tests.filter((test) => (test.kind ?? 'required') === kind);
  const failed = ofKind.map(({ id }) => id).filter((id) => results[id] !== true);
  return { passed: ofKind.length - failed.length, total: ofKind.length, failed };
}
