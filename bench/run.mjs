// npm run bench -- [name] [flags]. A benchmark is a script that reads its own flags.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const benchmarks = {
  speed: './speed/index.mjs',
  start: './start/index.mjs',
  memory: './memory/index.mjs',
  hedge: './hedge/index.mjs',
  cache: './cache/index.mjs',
  streams: './streams/index.mjs',
  growth: './growth.mjs',
  types: './types/index.mjs',
  compare: './compare/index.mjs',
};

const isNamed = process.argv[2] && !process.argv[2].startsWith('-');
const [name] = isNamed ? process.argv.splice(2, 1) : ['speed'];
if (!Object.hasOwn(benchmarks, name)) {
  console.error(`No benchmark "${name}". Choose from: ${Object.keys(benchmarks).join(', ')}`);
  process.exit(1);
}

const here = new URL('./', import.meta.url);
const { dependencies } = JSON.parse(readFileSync(new URL('package.json', here)));
if (!Object.keys(dependencies).every((peer) => existsSync(new URL(`node_modules/${peer}`, here)))) {
  console.error('Installing the peers...');
  const { status } = spawnSync('npm ci', { cwd: here, shell: true, stdio: 'inherit' });
  if (status !== 0) process.exit(1);
}

await import(benchmarks[name]);
