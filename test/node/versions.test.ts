import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { bundle } from '../support/child.js';

test.each([
  ['6.21.0', /^Error: .*needs undici 7.30.4 or later, and found 6.21.0/gm],
  ['7.4.0', /Warning: .*needs undici 7.30.4 or later, and found 7.4.0/g],
  ['8.5.0', /Warning: .*needs undici 8.6.0/g],
  ['8.10.0', /^$/g],
])('two transports over undici %s say %s once', async (version, said) => {
  const folder = mkdtempSync(join(tmpdir(), 'hawser-'));
  const undici = join(folder, 'node_modules/undici');
  for (const part of ['core', 'dispatcher'])
    mkdirSync(join(undici, 'lib', part), { recursive: true });
  writeFileSync(join(undici, 'package.json'), JSON.stringify({ version }));
  for (const file of ['core/connect', 'dispatcher/agent'])
    writeFileSync(join(undici, `lib/${file}.js`), '');
  const script = `import { nodeTransport } from 'hawser/node'; nodeTransport(); nodeTransport();`;
  writeFileSync(join(folder, 'app.mjs'), await bundle(script));
  const stderr = await new Promise((resolve) =>
    execFile(process.execPath, ['app.mjs'], { cwd: folder }, (_error, _stdout, text) =>
      resolve(text),
    ),
  );
  rmSync(folder, { recursive: true });
  expect(stderr.match(said)).toHaveLength(1);
});
