import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from '@jest/globals';
import { bundle, printedBy } from '../support/child.js';
import { reply, serve } from '../support/server.js';

test.each([
  ['6.21.0', /^Error: .*needs undici 7.30.4 or later, and found 6.21.0/gm],
  ['7.4.0', /^Error: .*needs undici 7.30.4 or later, and found 7.4.0/gm],
  ['8.5.0', /^Error: .*needs undici 8.6.0/gm],
  ['8.10.0', /^$/g],
])('a transport over undici %s says %s', async (version, said) => {
  const folder = mkdtempSync(join(tmpdir(), 'hawser-'));
  const undici = join(folder, 'node_modules/undici');
  mkdirSync(join(undici, 'lib/dispatcher'), { recursive: true });
  writeFileSync(join(undici, 'package.json'), JSON.stringify({ version }));
  writeFileSync(join(undici, 'lib/dispatcher/client.js'), '');
  const script = `import { nodeTransport } from 'hawser/node'; nodeTransport();`;
  writeFileSync(join(folder, 'app.mjs'), await bundle(script));
  const stderr = await new Promise((resolve) =>
    execFile(process.execPath, ['app.mjs'], { cwd: folder }, (_error, _stdout, text) =>
      resolve(text),
    ),
  );
  rmSync(folder, { recursive: true });
  expect(stderr.match(said)).toHaveLength(1);
});

test('an undici that has moved its files is loaded by its public entry', async () => {
  const { url } = await serve(reply('ok'));
  const folder = mkdtempSync(join(tmpdir(), 'hawser-'));
  const undici = join(folder, 'node_modules/undici');
  mkdirSync(undici, { recursive: true });
  writeFileSync(join(undici, 'package.json'), JSON.stringify({ version: '9.0.0' }));
  const real = createRequire(import.meta.url).resolve('undici');
  writeFileSync(join(undici, 'index.js'), `module.exports = require(${JSON.stringify(real)});`);
  const script = `
    import { hawser } from 'hawser';
    import { nodeTransport } from 'hawser/node';
    console.log(await hawser('${url}').transport(nodeTransport()).get().text());`;
  writeFileSync(join(folder, 'app.mjs'), await bundle(script));
  const { stdout } = await promisify(execFile)(process.execPath, ['app.mjs'], { cwd: folder });
  rmSync(folder, { recursive: true });
  expect(stdout).toBe('ok\n');
});

test("importing hawser/node and making its transports loads nothing of Node's fetch", async () => {
  const loaded = await printedBy(`
    import { agentTransport, nodeTransport } from 'hawser/node';
    agentTransport();
    nodeTransport();
    print(process.moduleLoadList.filter((name) => name.includes('undici')));
  `);
  expect(loaded).toEqual([]);
});
