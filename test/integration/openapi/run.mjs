// Type-checks calls to GitHub's API; nothing is sent.
import { spawnSync } from 'node:child_process';
import { calls } from './calls.mjs';
import { at, prepare } from './prepare.mjs';

prepare();

// The project's compiler, and the older one that openapi-typescript makes its users install.
for (const folder of ['../../../node_modules/typescript', 'node_modules/typescript']) {
  const { version } = (await import(`./${folder}/lib/typescript.js`)).default;
  const args = [at(`${folder}/bin/tsc`), '--project', at('tsconfig.json')];
  if (spawnSync(process.execPath, args, { stdio: 'inherit' }).status !== 0) process.exit(1);
  console.log(`TypeScript ${version}: ${calls.length} calls have their types; wrong ones fail`);
}
