import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { root } from '../package/run.mjs';
import { lineAt, pages, readPage } from './pages.mjs';

/** What stands before the target of an inline link, of a link's definition, or of a tag. */
const LINK = /(?:\]\(|^\[[^\]^]+\]: +|\b(?:href|src)=")([^\s)"]+)/gm;

/** The anchors that GitHub gives to a page's headings. */
function anchorsOf(page) {
  const anchors = new Set();
  for (const [, heading] of readPage(page).prose.matchAll(/^#+ +(.+)/gm)) {
    const slug = heading
      .toLowerCase()
      .replace(/\]\(.*?\)|[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-');
    let anchor = slug;
    for (let repeat = 1; anchors.has(anchor); repeat++) anchor = `${slug}-${repeat}`;
    anchors.add(anchor);
  }
  return anchors;
}

function faultOf(page, target) {
  const [path, anchor] = target.split('#').map(decodeURIComponent);
  const file = path ? join(dirname(page), path) : page;
  if (!existsSync(join(root, file))) return 'no such file';
  if (anchor && file.endsWith('.md') && !anchorsOf(file).has(anchor)) return 'no such heading';
}

const links = pages.flatMap((page) => {
  const prose = readPage(page).prose.replace(/`[^`\n]*`/g, '');
  return [...prose.matchAll(LINK)]
    .map(({ 1: target, index }) => ({ page, target, line: lineAt(prose, index) }))
    .filter(({ target }) => !URL.canParse(target));
});

test(`the ${links.length} relative links lead to a file and a heading`, () => {
  assert.ok(links.length > 0);
  const problems = links.flatMap(({ page, target, line }) => {
    const fault = faultOf(page, target);
    return fault ? `${page}:${line}: ${target}: ${fault}` : [];
  });
  assert.ok(problems.length === 0, problems.join('\n'));
});
