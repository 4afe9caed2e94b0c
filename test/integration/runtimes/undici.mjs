// The Node transport's tests on the oldest and the newest releases of undici that it supports, and its
// HTTP/2 tests on a later Node.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { nodeBinary } from '../../../scripts/node-binary.mjs';

const installed = (path) => fileURLToPath(new URL(`node_modules/${path}`, import.meta.url));
const jest = ['--experimental-vm-modules', '--no-warnings', 'node_modules/jest/bin/jest.js'];

const runs = [
  [20, 'undici7-oldest', '--selectProjects', 'node'],
  [24, 'undici8-oldest', '--selectProjects', 'node'],
  [26, 'undici8', '--selectProjects', 'node'],
  [26, undefined, '--config', 'test/integration/servers/jest.config.mjs', 'http2'],
];
for (const [major, undici, ...args] of runs) {
  console.log(`\nnode${major}, ${undici ?? 'HTTP/2'}`);
  const env = { ...process.env, UNDICI: undici ? installed(undici) : '' };
  const { status } = spawnSync(nodeBinary(major), [...jest, ...args], {
    env,
    stdio: 'inherit',
  });
  if (status !== 0) process.exitCode = 1;
}
