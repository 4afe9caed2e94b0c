// The releases of Node that the runtime tests and the benchmarks run on.
import { spawnSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const NODE_VERSIONS = { 20: '20.20.2', 22: '22.22.3', 24: '24.16.0', 26: '26.10.0' };

const cache = fileURLToPath(new URL('../node_modules/.cache/node/', import.meta.url));

function install(version, prefix, variable) {
  console.error(`Installing Node ${version} from conda-forge...`);
  const source = ['--override-channels', '--channel', 'conda-forge', `nodejs=${version}`];
  const { status, error } = spawnSync(
    'micromamba',
    ['create', '--yes', '--quiet', '--prefix', prefix, ...source],
    { stdio: ['ignore', process.stderr, process.stderr] },
  );
  if (status === 0) return;
  // Half an installation would pass for a whole one next time.
  rmSync(prefix, { recursive: true, force: true });
  const cause = error?.code === 'ENOENT' ? 'is not on the PATH' : 'failed';
  throw new Error(
    `Node ${version} was not installed: micromamba ${cause}. To use your own, set ${variable} to its path.`,
  );
}

/** The path of a Node: the one in a variable such as `NODE_24`, else conda-forge's, installed on first use. */
export function nodeBinary(major) {
  const variable = `NODE_${major}`;
  if (process.env[variable]) return process.env[variable];
  const prefix = join(cache, NODE_VERSIONS[major]);
  const binary = join(prefix, process.platform === 'win32' ? 'node.exe' : 'bin/node');
  if (!existsSync(binary)) install(NODE_VERSIONS[major], prefix, variable);
  return binary;
}
