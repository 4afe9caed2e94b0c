// Runs the suite on each runtime in turn, or on those that the arguments name.
import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { exceptions } from './exceptions.mjs';
import { startHttp2Server } from './http2-server.mjs';
import { runtimes } from './runtimes.mjs';
import { startServer } from './server.mjs';
import { createStage } from './stage.mjs';

const names = runtimes.map(({ name }) => name);
const wanted = process.argv.length > 2 ? process.argv.slice(2) : names;
const unknown = wanted.find((name) => !names.includes(name));
if (unknown) throw new Error(`No runtime is called ${unknown}. Choose from ${names.join(', ')}.`);

const secret = randomUUID();

/** What a runtime prints can be judged only from outside it. */
function judgePrinting({ output, crash }) {
  const judge = (name, text, expected) => {
    const absent = expected.filter((part) => !text.includes(part));
    if (absent.length) return { name, failure: `${absent} is not in:\n${text.slice(0, 500)}` };
    const leak = text.split('\n').find((line) => line.includes(secret));
    return { name, failure: leak && `The secret is in: ${leak}` };
  };
  const messages = ['status 500', 'network error', 'timed out', 'invalid JSON', 'more than'];
  return [
    // A browser's console prints no text: it holds the object, for its user to open.
    ...(output === undefined
      ? []
      : [judge('console.log shows an error without its secrets', output, messages)]),
    ...(crash
      ? [judge('an unhandled error is printed without its secrets', crash.output, [messages[1]])]
      : []),
  ];
}

/** An exception is a case that must fail, and in the stated way. So none outlives its cause. */
function judge({ name, failure }, traits) {
  const exception = exceptions.find(
    (known) => known.cases.test(name) && known.on.some((trait) => traits.includes(trait)),
  );
  if (!exception) return failure ? { mark: 'FAILED', name, note: failure } : { mark: 'passed' };
  if (exception.failure.test(failure ?? '')) return { mark: 'except', name, note: exception.why };
  return { mark: 'FAILED', name, note: failure ?? 'It passes now: remove its exception.' };
}

const stage = createStage();
let results;
const { close, ...addresses } = await startServer(stage, (report) => (results = report).length);
const http2 = await startHttp2Server(stage);
try {
  for (const runtime of runtimes.filter(({ name }) => wanted.includes(name))) {
    const traits = [runtime.name, ...runtime.traits];
    results = undefined;
    try {
      const run = await runtime.start(stage, {
        ...addresses,
        http2Origin: http2.origin,
        traits,
        secret,
      });
      if (!results?.length) throw new Error(`It reported no results:\n${run.output ?? ''}`);
      const verdicts = [...results, ...judgePrinting(run)].map((result) => judge(result, traits));
      const count = (wantedMark) => verdicts.filter(({ mark }) => mark === wantedMark).length;
      console.log(
        `${runtime.name} ${run.version}: ${count('passed')} passed, ${count('except')} excepted, ${count('FAILED')} failed`,
      );
      for (const { mark, name, note } of verdicts) {
        if (name) console.log(`  ${mark} ${name}: ${note}`);
      }
      if (count('FAILED')) process.exitCode = 1;
    } catch (error) {
      console.log(`${runtime.name}: FAILED to run. ${error.message}`);
      process.exitCode = 1;
    }
  }
} finally {
  close();
  http2.close();
  rmSync(stage, { recursive: true });
}
