import { execFileSync } from 'node:child_process';
import { NODE_VERSIONS, nodeBinary } from '../scripts/node-binary.mjs';

/** The names in a comma-separated flag, in the order of `all`; every one if the flag is absent. */
export function choose(flag, value, all) {
  const chosen = value?.split(',') ?? all;
  if (chosen.every((name) => all.includes(name)))
    return all.filter((name) => chosen.includes(name));
  throw new RangeError(`--${flag} takes any of: ${all.join(', ')}`);
}

export function positive(flag, value) {
  if (Number.isInteger(Number(value)) && Number(value) > 0) return Number(value);
  throw new RangeError(`--${flag} takes a whole number above 0`);
}

function pathOfNode(name) {
  if (name === 'current' || name === process.versions.node.split('.')[0]) return process.execPath;
  return Object.hasOwn(NODE_VERSIONS, name) ? nodeBinary(name) : name;
}

/** Resolves `--node`: "current", major versions or paths of binaries, each version once. */
export function chooseNodes(value = 'current,24') {
  return [...new Set(value.split(',').map(pathOfNode))].map((execPath) => {
    const version = execFileSync(execPath, ['-p', 'process.versions.node'], { encoding: 'utf8' });
    return { execPath, label: `Node ${version.trim()}` };
  });
}
