// Installs a folder's packages on first use, so that every command works alone on a fresh clone.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/**
 * @param path The folder, from the project's root.
 * @param runsScripts For packages whose install scripts put a program in place.
 */
export function installIfMissing(path, { runsScripts = false } = {}) {
  const folder = new URL(`../${path}/`, import.meta.url);
  const read = (file) => JSON.parse(readFileSync(new URL(file, folder)));
  const { dependencies, devDependencies } = read('package.json');
  const { packages } = read('package-lock.json');
  // node_modules alone proves little: a production install makes it too, without the tools.
  const isInstalled = (name) =>
    existsSync(new URL(`node_modules/${name}/package.json`, folder)) &&
    read(`node_modules/${name}/package.json`).version === packages[`node_modules/${name}`].version;
  if (Object.keys({ ...dependencies, ...devDependencies }).every(isInstalled)) return;

  console.error(`Installing the packages of ${path === '.' ? 'the project' : path}...`);
  // --include=dev overrides NODE_ENV=production. The shell finds npm.cmd on Windows, and stdout is
  // kept for the command that follows.
  const { status } = spawnSync(`npm ci --include=dev --ignore-scripts=${!runsScripts}`, {
    cwd: folder,
    shell: true,
    stdio: ['ignore', process.stderr, process.stderr],
  });
  if (status !== 0) process.exit(status ?? 1);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) installIfMissing('.');
