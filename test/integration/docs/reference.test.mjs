// The reference pages are complete: a new export fails here until it is described.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import ts from 'typescript';
import { root } from '../package/run.mjs';
import { readPage } from './pages.mjs';

function exportsOf(entry) {
  const path = join(root, `dist/esm/${entry}/index.d.ts`);
  const program = ts.createProgram([path], { module: ts.ModuleKind.NodeNext, types: [] });
  const checker = program.getTypeChecker();
  const module = checker.getSymbolAtLocation(program.getSourceFile(path));
  return checker.getExportsOfModule(module).map(({ name }) => name);
}

const missingFrom = (text, names) =>
  names.filter((name) => !new RegExp(`\\b${name}\\b`).test(text));

test('each tool of the kit has a row and an example', () => {
  const { prose, blocks } = readPage('docs/kit.md');
  const names = exportsOf('addons/kit');
  const firstCells = prose.match(/^\| `.*? \| /gm).join('\n');
  const examples = blocks.map(({ code }) => code.replace(/^import [^;]*;/gm, '')).join('\n');
  assert.equal(names.length, 25);
  assert.deepEqual([missingFrom(firstCells, names), missingFrom(examples, names)], [[], []]);
});

test('the page on types names what each addon adds', () => {
  const names = exportsOf('addons').filter((name) => name.startsWith('With'));
  assert.ok(names.length > 10);
  assert.deepEqual(missingFrom(readPage('docs/types.md').prose, names), []);
});

test('its examples need no inference, as isolatedDeclarations demands', () => {
  const compilerOptions = { isolatedDeclarations: true };
  const problems = readPage('docs/types.md').blocks.flatMap(
    ({ code }) =>
      ts.transpileDeclaration(code, { compilerOptions, reportDiagnostics: true }).diagnostics,
  );
  assert.deepEqual(
    problems.map(({ messageText }) => messageText),
    [],
  );
});
