import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../../../', import.meta.url));

/** Gives a command's output, or fails the test with all that it printed. */
export function run(cwd, command, ...args) {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, encoding: 'utf8' });
  assert.equal(status, 0, `${command} ${args.join(' ')}\n${error ?? stdout + stderr}`);
  return stdout;
}

/** Runs one of this project's development tools. */
export const runTool = (cwd, tool, ...args) =>
  run(cwd, join(root, 'node_modules/.bin', tool), ...args);

/** A folder outside the checkout, where nothing resolves by accident. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'hawser-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
