// Lays out a temporary project in which the built package is installed, with the suite beside it.
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';

export const here = fileURLToPath(new URL('./', import.meta.url));
const root = join(here, '../../..');

const bundle = (entry, outfile, options) =>
  buildSync({ entryPoints: [entry], outfile, bundle: true, format: 'esm', ...options });

export function createStage() {
  const stage = mkdtempSync(join(tmpdir(), 'hawser-runtimes-'));
  const copy = (from, to) => cpSync(join(root, from), join(stage, to), { recursive: true });
  copy('dist', 'node_modules/hawser/dist');
  copy('package.json', 'node_modules/hawser/package.json');
  copy('node_modules/@opentelemetry/api', 'node_modules/@opentelemetry/api');
  for (const folder of ['suite', 'hosts']) copy(`test/integration/runtimes/${folder}`, folder);
  writeFileSync(join(stage, 'package.json'), '{ "type": "module" }');
  const page = readFileSync(join(stage, 'hosts/page.html'), 'utf8');
  writeFileSync(join(stage, 'hosts/small.html'), page.replaceAll('dist/esm/', 'dist/small/'));

  // Only other people's packages are bundled for the page: not all of them load without a bundler.
  bundle(join(here, 'suite/libraries.mjs'), join(stage, 'suite/libraries.mjs'));
  bundle('@opentelemetry/api', join(stage, 'hosts/opentelemetry.mjs'), { absWorkingDir: stage });
  // A worker is deployed as a bundle.
  bundle(join(stage, 'hosts/worker.mjs'), join(stage, 'hosts/worker.bundle.mjs'), {
    conditions: ['workerd', 'worker'],
  });
  return stage;
}

export function installUndici(stage, major) {
  const link = join(stage, 'node_modules/undici');
  rmSync(link, { force: true });
  const folders = { 7: join(root, 'node_modules/undici'), 8: join(here, 'node_modules/undici8') };
  symlinkSync(folders[major], link);
}
