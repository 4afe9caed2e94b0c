import { cpSync, existsSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { root, run, temporaryFolder } from './run.mjs';

/**
 * Gives a git repository of the working tree, and the tarball packed from it. So uncommitted work
 * is checked too, and the build that packing sets off leaves the checkout's dist/ alone.
 */
export function pack() {
  const scratch = temporaryFolder();
  const repository = join(scratch, 'repository');
  const files = run(root, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const file of files.split('\0')) {
    if (file && existsSync(join(root, file))) cpSync(join(root, file), join(repository, file));
  }
  const git = (...args) => run(repository, 'git', ...args);
  git('init');
  git('add', '--all');
  git('-c', 'user.name=Test', '-c', 'user.email=test@example.com', 'commit', '-m', 'Snapshot');

  symlinkSync(join(root, 'node_modules'), join(repository, 'node_modules'), 'junction');
  const output = run(repository, 'npm', 'pack', '--silent', '--pack-destination', scratch);
  return { repository, tarball: join(scratch, output.trim().split('\n').at(-1)) };
}
