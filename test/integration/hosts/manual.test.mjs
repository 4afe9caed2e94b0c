import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { readPage } from '../docs/pages.mjs';
import { here } from './apps.mjs';

const APPS = {
  next: 'next',
  sveltekit: 'sveltekit',
  nuxt: 'nuxt',
  workers: 'workers',
  expo: 'native',
  browsers: 'vite',
};

for (const [page, app] of Object.entries(APPS)) {
  test(`the code in docs/hosts/${page}.md is that of its app`, () => {
    const { blocks } = readPage(`docs/hosts/${page}.md`);
    assert.ok(blocks.length);
    for (const { code } of blocks) {
      const [, file, text] = /^(?:\/\/|<!--) (\S+).*\n([^]*)/.exec(code);
      assert.equal(text, readFileSync(join(here, app, file), 'utf8'));
    }
  });
}
