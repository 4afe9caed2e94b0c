// Jest loads every module anew for each test file. Of the source's 150, that took a third of the run.
import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('../../', import.meta.url));
const outdir = join(root, 'test/support/generated');

/** What each name that tests import stands for, less the extension. */
export const entries = {
  hawser: 'src/index',
  'hawser/lite': 'src/lite',
  'hawser/addons': 'addons/index',
  'hawser/addons/telemetry': 'addons/telemetry',
  'hawser/kit': 'addons/kit/index',
  'hawser/node': 'addons/node/index',
  lite: 'test/support/lite',
};

export const bundleOf = (name) => join(outdir, `${entries[name]}.mjs`);

export default async function prebundle() {
  rmSync(outdir, { recursive: true, force: true });
  await build({
    absWorkingDir: root,
    entryPoints: Object.values(entries).map((path) => `${path}.ts`),
    outdir,
    outbase: '.',
    outExtension: { '.js': '.mjs' },
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    external: ['*.cjs'],
  });
  const loader = 'addons/node/load-undici.cjs';
  cpSync(join(root, loader), join(outdir, loader));
}
