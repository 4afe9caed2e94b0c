// npm run bench -- [name] [flags]. A benchmark is a script that reads its own flags.
import { installIfMissing } from '../scripts/install.mjs';

const benchmarks = {
  speed: './speed/index.mjs',
  start: './start/index.mjs',
  memory: './memory/index.mjs',
  downloads: './downloads/index.mjs',
  hedge: './hedge/index.mjs',
  cache: './cache/index.mjs',
  streams: './streams/index.mjs',
  growth: './growth.mjs',
  types: './types/index.mjs',
  chaos: './chaos/index.mjs',
  compare: './compare/index.mjs',
};

const isNamed = process.argv[2] && !process.argv[2].startsWith('-');
const [name] = isNamed ? process.argv.splice(2, 1) : ['speed'];
if (!Object.hasOwn(benchmarks, name)) {
  console.error(`No benchmark "${name}". Choose from: ${Object.keys(benchmarks).join(', ')}`);
  process.exit(1);
}

installIfMissing('bench');
await import(benchmarks[name]);
