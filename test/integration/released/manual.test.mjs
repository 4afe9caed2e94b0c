// A program that follows the released manual compiles today, after the steps in CHANGELOG.md.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { test } from 'node:test';
import { compile } from '../docs/compile.mjs';
import { readPage } from '../docs/pages.mjs';
import { root } from '../package/run.mjs';
import { unpack } from './releases.mjs';

const folder = unpack('0.3.0', 'docs', 'README.md', 'examples');
const changelog = readFileSync(join(root, 'CHANGELOG.md'), 'utf8');

const IMPORT = /^import (type )?\{([^}]*)\} from '([^']*)';/gm;
const namesIn = (list) =>
  list
    .split(',')
    .map((name) => name.trim())
    .filter(Boolean);

/** The changelog's steps for imports, which need no judgement. */
function upgrade(code) {
  return code
    .replace(IMPORT, (statement, type = '', list, from) => {
      if (!/^hawser\/(core|lite)$/.test(from)) return statement;
      const pathOf = (name) =>
        /^(retry|hooks|schema|openapi)$/.test(name) ? 'hawser/addons' : 'hawser';
      return namesIn(list)
        .map((name) => `import ${type}{ ${name} } from '${pathOf(name)}';`)
        .join(' ');
    })
    .replace(/\bstreams\(\)/g, 'events(), lines()')
    .replace(IMPORT, (statement) => statement.replace(/\bstreams\b/, 'events, lines'));
}

const pages = readdirSync(folder, { recursive: true })
  .filter((name) => name.endsWith('.md') && !name.startsWith('examples'))
  .map((name) => relative(root, join(folder, name)));
const isKit = (page) => page.endsWith('docs/kit.md');

const kit = Object.keys(await import('hawser/kit'));

/** The tools that a block imports and that are gone. */
const goneFrom = ({ code }) =>
  [...code.matchAll(IMPORT)]
    .filter((match) => match[3] === 'hawser/kit')
    .flatMap((match) => namesIn(match[2]))
    .map((name) => name.replace(/^type /, ''))
    .filter((name) => !kit.includes(name));

test('the examples in the manual of 0.3.0 compile', () => {
  const blocksOf = (page) =>
    readPage(page)
      .blocks.filter((block) => !(isKit(page) && goneFrom(block).length))
      .map((block) => ({ ...block, code: upgrade(block.code) }));
  const { count, problems } = compile(pages.map((page) => [page, blocksOf(page)]));
  assert.ok(count > 70, `${count}`);
  assert.ok(problems.length === 0, problems.join('\n'));
});

test('the changelog names each tool of its kit that is gone', () => {
  const gone = readPage(pages.find(isKit)).blocks.flatMap(goneFrom);
  assert.ok(gone.length > 50);
  assert.deepEqual(
    gone.filter((name) => !new RegExp(`\`${name}\\b`).test(changelog)),
    [],
  );
});

test('its example programs run', () => {
  for (const name of ['tour', 'download', 'streaming-chat']) {
    const path = join(folder, `examples/${name}.mjs`);
    writeFileSync(path, upgrade(readFileSync(path, 'utf8')));
    const { status, stdout, stderr } = spawnSync(process.execPath, [path], {
      encoding: 'utf8',
      timeout: 60_000,
    });
    assert.deepEqual([status, stderr, stdout.length > 0], [0, '', true]);
  }
});
