import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pack } from '../package/pack.mjs';
import { root, run, temporaryFolder } from '../package/run.mjs';

export const tools = join(root, 'test/integration/setups/node_modules');

/** A folder in which the packed package is installed, beside its peers and these tools. */
export function newProject(...names) {
  const project = temporaryFolder();
  writeFileSync(join(project, 'package.json'), '{ "private": true }');
  run(project, 'npm', 'install', '--prefer-offline', pack().tarball);
  const link = (from, name) =>
    symlinkSync(join(from, name), join(project, 'node_modules', name), 'junction');
  for (const name of names) link(tools, name);
  link(join(root, 'node_modules'), 'undici');
  mkdirSync(join(project, 'node_modules/@opentelemetry'));
  link(join(root, 'node_modules'), '@opentelemetry/api');
  return project;
}
