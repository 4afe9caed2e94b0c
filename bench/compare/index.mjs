// What Hawser and its peers do in the same situations, and what each adds to a bundle.
// With --write, the tables also go into docs/measurements/comparison.md.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const pathOf = (file) => fileURLToPath(new URL(file, import.meta.url));

// ky asks for Node 22 or later, so all run on the Node that is installed with the peers.
const { status, error } = spawnSync(
  pathOf('../node_modules/node/bin/node'),
  [pathOf('worker.mjs'), ...process.argv.slice(2)],
  { stdio: 'inherit' },
);
if (error) throw error;
process.exitCode = status ?? 1;
