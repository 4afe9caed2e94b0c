// npm run test:integration -- [suite [arguments]]. With no suite it runs them all, and with --list none.
import { spawnSync } from 'node:child_process';
import { SUITES } from './suites.mjs';

const root = new URL('../../', import.meta.url);
const [wanted, ...args] = process.argv.slice(2);

/** Gives whether every step passed. The last step gets the arguments. */
function run({ steps }) {
  for (const step of steps) {
    if (typeof step === 'function') {
      step();
      continue;
    }
    const all = step === steps.at(-1) ? [...step, ...args] : step;
    if (spawnSync(process.execPath, all, { cwd: root, stdio: 'inherit' }).status !== 0)
      return false;
  }
  return true;
}

if (wanted && !Object.hasOwn(SUITES, wanted)) {
  if (wanted !== '--list') console.error(`No suite is called "${wanted}". There are these:\n`);
  for (const [name, { about }] of Object.entries(SUITES)) console.log(name.padEnd(14) + about);
  process.exit(wanted === '--list' ? 0 : 1);
}

const results = (wanted ? [wanted] : Object.keys(SUITES)).map((name) => {
  console.log(`\n==> ${name}`);
  const startedAt = performance.now();
  const hasPassed = run(SUITES[name]);
  if (!hasPassed) process.exitCode = 1;
  const seconds = Math.round((performance.now() - startedAt) / 1000);
  return `${hasPassed ? 'passed' : 'FAILED'} ${name} (${seconds} s)`;
});
console.log(`\n${results.join('\n')}`);
