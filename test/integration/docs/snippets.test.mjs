import assert from 'node:assert/strict';
import { test } from 'node:test';
import { compile } from './compile.mjs';
import { pages, readPage } from './pages.mjs';

test('the TypeScript snippets compile against the built package', () => {
  const { count, problems } = compile(pages.map((page) => [page, readPage(page).blocks]));
  assert.ok(count > 0);
  assert.ok(problems.length === 0, problems.join('\n'));
});
