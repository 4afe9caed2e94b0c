// The releases import eventsource-parser, which is among the development dependencies for their sake.
import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../package/run.mjs';

export const RELEASES = { '0.1.0': '5fadf92', '0.2.0': 'e81bb6b', '0.3.0': '12116b4' };

/** Lays out some of a release's files, and gives their folder. From there, 'hawser' is today's build. */
export function unpack(version, ...paths) {
  const folder = join(root, 'test/integration/released/generated', `${version}-${paths[0]}`);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const input = execFileSync('git', ['archive', RELEASES[version], ...paths], {
    cwd: root,
    maxBuffer: 2 ** 26,
  });
  execFileSync('tar', ['-x'], { cwd: folder, input });
  return folder;
}
