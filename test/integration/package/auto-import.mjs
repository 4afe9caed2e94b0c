import { spawn } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { root } from './run.mjs';

/** Asks an editor's server for the completions in an empty file, and gives the import paths for each name of Hawser's. */
export async function importsOnOffer(project) {
  const folder = join(project, 'editor');
  const file = join(folder, 'empty.mts');
  mkdirSync(folder);
  writeFileSync(file, '');
  writeFileSync(join(folder, 'tsconfig.json'), '{ "compilerOptions": { "module": "nodenext" } }');
  const program = join(root, 'node_modules/typescript/lib/tsserver.js');
  const server = spawn(process.execPath, [program, '--disableAutomaticTypingAcquisition']);
  const ask = (command, given) =>
    server.stdin.write(
      `${JSON.stringify({ seq: 0, type: 'request', command, arguments: given })}\n`,
    );
  const preferences = {
    includePackageJsonAutoImports: 'on',
    includeCompletionsForModuleExports: true,
  };
  ask('configure', { preferences });
  ask('open', { file });
  ask('completionInfo', { file, line: 1, offset: 1 });

  const sources = {};
  for await (const line of createInterface(server.stdout)) {
    if (!line.includes('"command":"completionInfo"')) continue;
    server.kill();
    for (const { name, source } of JSON.parse(line).body.entries)
      if (source?.includes('hawser')) (sources[name] ??= []).push(source);
  }
  return sources;
}
