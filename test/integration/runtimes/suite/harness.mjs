// No test framework runs on all these runtimes, so this is the least that stands in for one.
const CASE_TIMEOUT = 20_000;
const cases = [];

export const test = (name, run) => cases.push({ name, run });

/** A `test` for the runtimes that have any of these traits. */
export const testOn =
  (...traits) =>
  (name, run) =>
    cases.push({ name, run, traits });

export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

const show = (value) =>
  JSON.stringify(value, (_, part) => (part === undefined ? '(undefined)' : part));

export function ok(condition, problem) {
  if (!condition) throw new Error(problem);
}

export const equal = (actual, expected) =>
  ok(show(actual) === show(expected), `Expected ${show(expected)}, got ${show(actual)}`);

/** Gives what the promise rejects with, after checking its name if one is given. */
export async function rejection(promise, name) {
  const error = await promise.then(
    (value) => ok(false, `Expected a rejection, got ${show(value)?.slice(0, 100)}`),
    (reason) => reason,
  );
  ok(!name || error?.name === name, `Expected ${name}, got ${error}`);
  return error;
}

export async function collect(iterable, items = []) {
  for await (const item of iterable) items.push(item);
  return items;
}

export async function runCases(own) {
  const results = [];
  const unhandled = [];
  // Node has no such event, and exits with a failure instead.
  globalThis.addEventListener?.('unhandledrejection', (event) => {
    event.preventDefault();
    unhandled.push(`${event.reason} (after "${results.at(-1)?.name}")`);
  });
  for (const { name, run, traits } of cases) {
    if (traits && !traits.some((trait) => own.includes(trait))) continue;
    let timer;
    const deadline = new Promise((_, reject) => {
      timer = setTimeout(() => reject(new Error('The case did not end')), CASE_TIMEOUT);
    });
    const failure = await Promise.race([run(), deadline]).then(
      () => undefined,
      (error) => `${error}${error?.cause ? `, caused by ${error.cause}` : ''}`,
    );
    clearTimeout(timer);
    results.push({ name, failure });
  }
  return [...results, { name: 'no rejection is unhandled', failure: unhandled.join('; ') }];
}
