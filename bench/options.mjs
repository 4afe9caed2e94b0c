import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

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

/** Resolves `--node`: "current", "24" or paths of binaries, each version once. */
export function chooseNodes(value = 'current,24') {
  const binary = process.platform === 'win32' ? 'node.exe' : 'node';
  const known = {
    24: fileURLToPath(new URL(`node_modules/node/bin/${binary}`, import.meta.url)),
    [parseInt(process.versions.node)]: process.execPath,
    current: process.execPath,
  };
  return [...new Set(value.split(',').map((name) => known[name] ?? name))].map((execPath) => {
    const version = execFileSync(execPath, ['-p', 'process.versions.node'], { encoding: 'utf8' });
    return { execPath, label: `Node ${version.trim()}` };
  });
}
