// Installs this package and fills generated/: GitHub's types, and a project for each program.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { installIfMissing } from '../../../scripts/install.mjs';
import { programs } from './programs.mjs';

export const at = (path) => fileURLToPath(new URL(path, import.meta.url));
const changedAt = (path) => statSync(at(path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

function run(command) {
  const { status } = spawnSync(command, { cwd: at('./'), shell: true, stdio: 'inherit' });
  if (status !== 0) process.exit(1);
}

export const { dependencies } = JSON.parse(readFileSync(at('package.json')));

export function prepare() {
  installIfMissing('test/integration/openapi');
  mkdirSync(at('generated'), { recursive: true });
  if (changedAt('generated/github.d.ts') < changedAt('node_modules/.package-lock.json')) {
    const description = 'node_modules/@octokit/openapi/generated/api.github.com.json';
    run(`npx --no -- openapi-typescript ${description} --output generated/github.d.ts`);
  }
  for (const [name, source] of Object.entries(programs)) {
    writeFileSync(at(`generated/${name}.ts`), source);
    const project = { extends: '../tsconfig.json', files: [`${name}.ts`] };
    writeFileSync(at(`generated/${name}.json`), JSON.stringify(project));
  }
}
