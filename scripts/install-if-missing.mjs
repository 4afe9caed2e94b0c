// Lets `npm start` and `npm test` work alone on a fresh clone. An argument names the folder of
// another package to install, such as test/setups.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const folder = new URL(`../${process.argv[2] ?? '.'}/`, import.meta.url);
const { dependencies, devDependencies } = JSON.parse(readFileSync(new URL('package.json', folder)));

// node_modules alone proves little: a production install makes it too, without the tools.
const isComplete = Object.keys({ ...dependencies, ...devDependencies }).every((name) =>
  existsSync(new URL(`node_modules/${name}/package.json`, folder)),
);

if (!isComplete) {
  console.error('Installing dependencies...');
  // --include=dev overrides NODE_ENV=production. --ignore-scripts skips a build that the tests do
  // not need. The shell finds npm.cmd on Windows, and stdout is kept for the command that follows.
  const { status } = spawnSync('npm ci --include=dev --ignore-scripts', {
    cwd: folder,
    shell: true,
    stdio: ['ignore', process.stderr, process.stderr],
  });
  process.exitCode = status ?? 1;
}
