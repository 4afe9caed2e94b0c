// Checks the seven rules on seeded draws. Takes [--first seed] [--draws n], or --release, or --sabotage.
// With --release it runs over version 0.1.0, and passes only if it finds that version's known faults.
// With --sabotage it passes only if it notices each rule being broken on purpose.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { build } from 'esbuild';
import { makeCertificate } from '../../support/certificate.mjs';
import { runModel } from './model.mjs';
import { planOf } from './plan.mjs';
import { SABOTAGES } from './sabotage.mjs';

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

const root = fileURLToPath(new URL('../../../', import.meta.url));
// Inside node_modules, from where the bundle finds the packages that it imports.
const folder =
  process.env.MODEL_FOLDER ?? join(root, 'node_modules/.cache', `model-${process.pid}`);
const [certFile, keyFile] = ['cert', 'key'].map((name) => join(folder, `${name}.pem`));

// A second process, which can collect garbage and whose `fetch` trusts the servers.
if (!process.env.MODEL_FOLDER) {
  const { cert, key } = makeCertificate();
  mkdirSync(folder, { recursive: true });
  writeFileSync(certFile, cert);
  writeFileSync(keyFile, key);
  const { status } = spawnSync(
    process.execPath,
    ['--expose-gc', '--no-warnings', ...process.argv.slice(1)],
    {
      stdio: 'inherit',
      env: { ...process.env, MODEL_FOLDER: folder, NODE_EXTRA_CA_CERTS: certFile },
    },
  );
  rmSync(folder, { recursive: true });
  process.exit(status ?? 1);
}

const { values: flags } = parseArgs({
  options: {
    first: { type: 'string', default: '1' },
    draws: { type: 'string', default: '1000' },
    release: { type: 'boolean' },
    sabotage: { type: 'boolean' },
  },
});
const certificate = { cert: readFileSync(certFile), key: readFileSync(keyFile) };

const changing = ({ file, change: [from, to] }) => ({
  name: 'sabotage',
  setup({ onLoad }) {
    const source = readFileSync(join(root, file), 'utf8');
    if (!source.includes(from)) throw new Error(`${file} no longer has ${from}`);
    onLoad({ filter: new RegExp(`${file}$`) }, () => ({
      contents: source.replace(from, to),
      loader: 'ts',
    }));
  },
});

let loads = 0;

async function loadBuild(plugins) {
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
    import * as node from './addons/node/index.ts';
    import { hawser, isHawserError } from './src/index.ts';
    import { discard } from './${flags.release ? 'src' : 'addons/kit'}/index.ts';
    export default { hawser, discard, isHawserError, addons: { ...addons, telemetry }, ...node, sharedTransport: node.nodeTransport() };`;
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
    plugins,
  });
  const copy = async () => (await import(`${pathToFileURL(outfile)}?${++loads}`)).default;
  return { ...(await copy()), otherCopy: await copy() };
}

async function load(sabotage) {
  const plugins = sabotage ? [changing(sabotage)] : [];
  const small = changing({ file: 'src/host/build.ts', change: ['= true', '= false'] });
  const full = await loadBuild(plugins);
  return { ...full, small: flags.release ? full : await loadBuild([...plugins, small]) };
}

const printCounts = ({ draws, calls, succeeded }) =>
  console.log(`${draws} draws, ${calls} calls, of which ${succeeded} succeeded`);

const sabotaged = Object.fromEntries(
  Object.entries(SABOTAGES).map(([name, sabotage]) => [
    name,
    { sabotage, first: 1, draws: 2000, isIt: ({ rule }) => rule === sabotage.rule },
  ]),
);

async function findAll(faults) {
  let hasFoundAll = true;
  for (const [name, { isIt, sabotage, ...where }] of Object.entries(faults)) {
    const report = await runModel(await load(sabotage), {
      ...where,
      certificate,
      isBasic: flags.release,
      isEnough: (found) => found.some(isIt),
    });
    const breach = report.breaches.find(isIt);
    printCounts(report);
    console.log(`${name}: ${JSON.stringify(breach)?.slice(0, 200) ?? 'NOT FOUND'}`);
    hasFoundAll &&= Boolean(breach);
  }
  return hasFoundAll;
}

async function findNoBreach() {
  const report = await runModel(await load(), {
    certificate,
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

// The model catches uncaught exceptions, so one of this script's own would end it in silence.
process.exitCode = 1;
const faults = flags.release ? KNOWN_FAULTS : flags.sabotage && sabotaged;
const hasPassed = await (faults ? findAll(faults) : findNoBreach());
process.exit(hasPassed ? 0 : 1);
