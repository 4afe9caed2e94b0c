// npm run test:model -- [--first seed] [--draws n], or -- --release
// With --release it runs over version 0.1.0, and passes only if it finds that version's known faults.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { build } from 'esbuild';
import { runModel } from './model.mjs';
import { planOf } from './plan.mjs';

const RELEASE = '5fadf92';
const KNOWN_FAULTS = {
  'a leak': { first: 1, draws: 1000, isIt: ({ what }) => what === 'a finished call was left' },
  'mixed-up users': { first: 1, draws: 1000, isIt: ({ rule }) => rule === 1 },
  // It needs a rare plan and a race, which other draws in the batch mostly spoil: so that plan is tried alone.
  'a lost body': {
    first: 118,
    seeds: 1,
    draws: 100,
    isIt: ({ what }) => what.startsWith('a body of 0 characters'),
  },
};

if (!globalThis.gc) {
  const args = ['--expose-gc', '--no-warnings', ...process.argv.slice(1)];
  process.exit(spawnSync(process.execPath, args, { stdio: 'inherit' }).status ?? 1);
}

const { values: flags } = parseArgs({
  options: {
    first: { type: 'string', default: '1' },
    draws: { type: 'string', default: '1000' },
    release: { type: 'boolean' },
  },
});
const root = fileURLToPath(new URL('../../', import.meta.url));
// Inside node_modules, from where the bundle finds the packages that it imports.
const folder = join(root, 'node_modules', '.cache', `model-${process.pid}`);

async function load() {
  mkdirSync(folder, { recursive: true });
  if (flags.release) {
    const input = execFileSync('git', ['archive', RELEASE, 'src', 'addons'], {
      cwd: root,
      maxBuffer: 2 ** 26,
    });
    execFileSync('tar', ['-x'], { cwd: folder, input });
  }
  const contents = `
    import * as addons from './addons/index.ts';
    import { telemetry } from './addons/telemetry.ts';
    import { nodeTransport } from './addons/node/index.ts';
    import { discard, hawser, isHawserError } from './src/index.ts';
    import { hawser as lite } from './src/${flags.release ? 'index' : 'lite'}.ts';
    import * as plain from './addons/${flags.release ? 'index' : 'core'}.ts';
    import { hawser as core } from './src/${flags.release ? 'index' : 'core'}.ts';
    export default { hawser, lite, core, plain, discard, isHawserError, addons: { ...addons, telemetry }, nodeTransport: nodeTransport() };`;
  const outfile = join(folder, 'library.mjs');
  await build({
    stdin: { contents, resolveDir: flags.release ? folder : root },
    banner: { js: `const require = (await import('node:module')).createRequire(import.meta.url);` },
    tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } },
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    outfile,
  });
  return (await import(pathToFileURL(outfile))).default;
}

const library = await load().finally(() => rmSync(folder, { recursive: true }));
const printCounts = ({ draws, calls, succeeded }) =>
  console.log(`${draws} draws, ${calls} calls, of which ${succeeded} succeeded`);

async function findKnownFaults() {
  let hasFoundAll = true;
  for (const [name, { isIt, ...where }] of Object.entries(KNOWN_FAULTS)) {
    const report = await runModel(library, { ...where, isEnough: (found) => found.some(isIt) });
    const breach = report.breaches.find(isIt);
    printCounts(report);
    console.log(`${name}: ${JSON.stringify(breach) ?? 'NOT FOUND'}`);
    hasFoundAll &&= Boolean(breach);
  }
  return hasFoundAll;
}

async function findNoBreach() {
  const report = await runModel(library, {
    first: Number(flags.first),
    draws: Number(flags.draws),
    isEnough: (found) => found.length >= 30,
  });
  printCounts(report);
  for (const { seed, rule, what } of report.breaches)
    console.log(`Seed ${seed} breaks rule ${rule}: ${what}\n  ${JSON.stringify(planOf(seed))}`);
  console.log(`${report.breaches.length} breaches`);
  return !report.breaches.length;
}

const hasPassed = await (flags.release ? findKnownFaults() : findNoBreach());
process.exit(hasPassed ? 0 : 1);
