// For the scripts that use the built package: they never see an old build, nor wait for a needless one.
import { spawnSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { installIfMissing } from './install.mjs';

const root = fileURLToPath(new URL('../', import.meta.url));
const changedAt = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

// Folders count too: removing a file changes only its folder's time.
const withContents = (folder) => [
  folder,
  ...readdirSync(join(root, folder), { recursive: true }).map((path) => join(folder, path)),
];

const inputs = [
  ...withContents('src'),
  ...withContents('addons'),
  'package.json',
  'rollup.config.mjs',
  'scripts/entry-points.mjs',
  'tsconfig.json',
];
const builtAt = Math.min(changedAt('dist/esm/package.json'), changedAt('dist/cjs/package.json'));

installIfMissing('.');
if (inputs.some((path) => changedAt(path) > builtAt)) {
  const { status } = spawnSync('npm run --silent build -- --silent', {
    cwd: root,
    shell: true,
    stdio: 'inherit',
  });
  if (status !== 0) process.exit(status ?? 1);
}
