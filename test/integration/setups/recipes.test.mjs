// Runs the recipes that need other tools, as they stand in the docs: docs/testing.md, the SDK's and the sniffer's.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { transformSync } from 'esbuild';
import { filesOf } from '../docs/load.mjs';
import { inTurn, serve } from '../docs/serve.mjs';
import { run } from '../package/run.mjs';
import { newProject, tools } from './new-project.mjs';

const project = newProject(
  '@jest',
  'encoding-sniffer',
  'fetch-mock',
  'jest-fixed-jsdom',
  'jsdom',
  'msw',
  'nock',
  'openai',
  'vitest',
);
const write = (name, text) => writeFileSync(join(project, name), text);
const files = Object.fromEntries([...filesOf('docs/testing.md'), ...filesOf('docs/recipes.md')]);
for (const [name, source] of filesOf('docs/testing.md')) {
  // As a transformer of the user's would for Jest. vitest reads the TypeScript.
  const { code } = transformSync(source, { loader: 'ts', format: 'cjs' });
  if (name.startsWith('jest')) write(name.replace(/ts$/, 'js'), code);
  else write(name, source);
}
write('app.cjs', transformSync(files['app.ts'], { loader: 'ts', format: 'cjs' }).code);

/** A test that calls a server of this process, which neither mock knows of. */
const strayTest = (url) => `test('a stray call fails', async () => {
  const error = await hawser('${url}').transport(nodeTransport()).get().text().catch((caught) => caught);
  if (error.name !== 'NetworkError') throw new Error('It gave ' + error);
});`;

for (const environment of ['node', 'jest-fixed-jsdom']) {
  test(`Jest and nock, in ${environment}`, async (context) => {
    const { url } = await serve(context, inTurn({}));
    const imports =
      "const { hawser } = require('hawser'), { nodeTransport } = require('hawser/node');";
    write('jest-stray.test.js', imports + strayTest(url));
    const config = {
      testEnvironment: environment,
      testMatch: ['**/jest*.test.js'],
      setupFilesAfterEnv: ['./jest-setup.js'],
      moduleNameMapper: { '^./app.js$': './app.cjs' },
    };
    const output = run(
      project,
      process.execPath,
      join(tools, 'jest/bin/jest.js'),
      '--json',
      '--config',
      JSON.stringify(config),
    );
    assert.equal(JSON.parse(output).numPassedTests, 2);
  });
}

for (const environment of ['node', 'jsdom']) {
  test(`vitest with msw and fetch-mock, in ${environment}`, async (context) => {
    const { url } = await serve(context, inTurn({}));
    const imports =
      "import { hawser } from 'hawser'; import { nodeTransport } from 'hawser/node'; import { test } from 'vitest';";
    write('vitest-stray.test.ts', imports + strayTest(url));
    const config = {
      environment,
      include: ['*.test.ts'],
      setupFiles: ['./vitest-setup.ts'],
      silent: true,
    };
    write('vitest.config.mjs', `export default ${JSON.stringify({ test: config })};`);
    const output = run(
      project,
      process.execPath,
      join(tools, 'vitest/vitest.mjs'),
      'run',
      '--reporter=json',
    );
    assert.equal(JSON.parse(output).numPassedTests, 5);
  });
}

test("OpenAI's SDK retries through toFetch as it would by itself", async (context) => {
  const soon = { 'retry-after-ms': 1 };
  const done = { json: { id: 'done' } };
  const scripts = [
    ...[408, 409, 429, 500, 529, 400, 401, 413].map((status) => [{ status, headers: soon }, done]),
    [{ status: 503, headers: soon }],
    [{ status: 500, headers: { 'x-should-retry': 'false' } }, done],
    [{ status: 400, headers: { ...soon, 'x-should-retry': 'true' } }, done],
    ['reset', done],
  ];
  process.env.OPENAI_API_KEY = 'key';
  write('sdk.mjs', transformSync(files['sdk.ts'], { loader: 'ts' }).code);
  const { openai } = await import(pathToFileURL(join(project, 'sdk.mjs')));

  async function outcomeOf(client, script) {
    const { url, requests } = await serve(context, (request, count, response) => {
      const reply = inTurn(...script)(request, count);
      return reply === 'reset' ? void response.destroy() : reply;
    });
    const call = client
      .withOptions({ baseURL: url })
      .chat.completions.create({ model: 'm', messages: [] });
    const result = await call.then(
      ({ id }) => id,
      (error) => error.constructor.name,
    );
    return [result, ...requests.map(({ method, body }) => `${method} ${body}`)];
  }
  const alone = new openai.constructor();
  for (const script of scripts)
    assert.deepEqual(
      await outcomeOf(openai, script),
      await outcomeOf(alone, script),
      JSON.stringify(script),
    );
  assert.equal((await outcomeOf(openai, scripts[0])).length, 3);
});

test('pages and feeds are read in the encoding that they declare', async (context) => {
  write('page.mjs', transformSync(files['page.ts'], { loader: 'ts' }).code);
  const { readPage } = await import(pathToFileURL(join(project, 'page.mjs')));
  for (const [type, text, encoding] of [
    ['text/html', '<meta charset="windows-1252"><p>café', 'latin1'],
    ['application/xml', '<?xml version="1.0" encoding="ISO-8859-1"?><a>café</a>', 'latin1'],
    ['text/html; charset=iso-8859-1', '<meta charset="utf-8"><p>café', 'latin1'],
    ['text/html', '<p>café', 'utf8'],
  ]) {
    const reply = { headers: { 'content-type': type }, text: Buffer.from(text, encoding) };
    assert.equal(await readPage((await serve(context, inTurn(reply))).url), text);
  }
});
