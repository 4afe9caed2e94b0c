// npm run test:model -- [--first seed] [--draws n] [--release]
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
  'a leak': ({ what }) => what === 'a finished call was left',
  'mixed-up users': ({ rule }) => rule === 1,
  'a lost body': ({ what }) => what.startsWith('a body of 0 characters'),
};

if (!globalThis.gc) {
  const args = ['--expose-gc', '--no-warnings', ...process.argv.slice(1)];
  process.exit(spawnSync(process.execPath, args, { stdio: 'inherit' }).status ?? 1);
}

const { values: flags } = parseArgs({
  options: {
    first: { type: 'string', default: '1' },
    draws: { type: 'string' },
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
    export default { hawser, lite, discard, isHawserError, addons: { ...addons, telemetry }, nodeTransport: nodeTransport() };`;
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
const findKnown = (breaches) => Object.values(KNOWN_FAULTS).map((isIt) => breaches.find(isIt));
const { breaches, ...counts } = await runModel(library, {
  first: Number(flags.first),
  draws: Number(flags.draws ?? (flags.release ? 5000 : 1000)),
  // The lost body needs a rare plan (seed 118) and a race, so it gets many tries rather than new plans.
  seeds: flags.release ? 125 : undefined,
  isEnough: (found) => (flags.release ? findKnown(found).every(Boolean) : found.length >= 30),
});

console.log(`${counts.draws} draws, ${counts.calls} calls, of which ${counts.succeeded} succeeded`);
if (flags.release) {
  const found = findKnown(breaches);
  Object.keys(KNOWN_FAULTS).forEach((name, index) =>
    console.log(`${name}: ${JSON.stringify(found[index]) ?? 'NOT FOUND'}`),
  );
  process.exit(found.every(Boolean) ? 0 : 1);
}
for (const { seed, rule, what } of breaches)
  console.log(`Seed ${seed} breaks rule ${rule}: ${what}\n  ${JSON.stringify(planOf(seed))}`);
console.log(`${breaches.length} breaches`);
process.exit(breaches.length ? 1 : 0);
