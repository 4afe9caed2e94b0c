// What Hawser and its peers do in the same situations, and what each adds to a bundle.
// With --write, the tables also go into docs/measurements/comparison.md.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { nodeBinary } from '../../scripts/node-binary.mjs';

const worker = fileURLToPath(new URL('worker.mjs', import.meta.url));

// ky asks for Node 22 or later, so all run on Node 24.
const { status, error } = spawnSync(nodeBinary(24), [worker, ...process.argv.slice(2)], {
  stdio: 'inherit',
});
if (error) throw error;
process.exitCode = status ?? 1;
