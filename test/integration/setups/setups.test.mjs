// The packed package, in a project with the tools that users put beside it.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { cpSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { promisify } from 'node:util';
import * as esbuild from 'esbuild';
import { run, temporaryFolder } from '../package/run.mjs';
import { bundlersIn } from './bundlers.mjs';
import { newProject, tools } from './new-project.mjs';

const project = newProject('msw', 'nock');
cpSync(new URL('project', import.meta.url), project, { recursive: true });

const ANSWER = { from: 'the server' };
const server = createServer((_, response) => response.end(JSON.stringify(ANSWER)));
await once(server.listen(0, '127.0.0.1'), 'listening');
after(() => server.close());

async function printedBy(cwd, file) {
  const args = [file, `http://127.0.0.1:${server.address().port}`];
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd, timeout: 60_000 });
  return JSON.parse(stdout);
}

test('Jest with no configuration, and nock', () => {
  const output = run(project, process.execPath, join(tools, 'jest/bin/jest.js'), '--json');
  assert.equal(JSON.parse(output).numPassedTests, 5);
});

test('msw, started after the client was made', async () => {
  assert.deepEqual(await printedBy(project, 'late-msw.mjs'), {
    before: ANSWER,
    during: { from: 'msw' },
    refused: { id: 1 },
    after: ANSWER,
  });
});

for (const [name, bundle] of Object.entries(bundlersIn(project))) {
  test(`${name} keeps only the addon that is used, and its bundle runs`, async () => {
    const folder = temporaryFolder();
    const { warnings, modules } = await bundle(join(project, 'browser-app.mjs'), folder);
    assert.deepEqual(warnings, []);
    const own = /browser-app\.mjs$|hawser\/dist\/small\/(src|addons\/(retry|kit|common))\//;
    assert.deepEqual(
      modules.filter((path) => !own.test(path)),
      [],
    );
    assert.ok(modules.some((path) => path.includes('addons/retry/')));
    assert.deepEqual(await printedBy(folder, 'app.js'), ANSWER);
  });
}

for (const build of ['import', 'require']) {
  test(`esbuild's CommonJS bundle of hawser/node, by ${build}, runs without node_modules`, async () => {
    const folder = temporaryFolder();
    const source = join(project, 'node-app.mjs');
    const options = { platform: 'node', format: 'cjs', logLevel: 'silent' };
    const required = join(project, 'node-app.cjs');
    if (build === 'require')
      await esbuild.build({ ...options, entryPoints: [source], outfile: required });
    const { warnings } = await esbuild.build({
      ...options,
      entryPoints: [build === 'require' ? required : source],
      outfile: join(folder, 'app.cjs'),
      bundle: true,
    });
    assert.deepEqual(warnings, []);
    assert.deepEqual(await printedBy(folder, 'app.cjs'), ANSWER);
  });
}
