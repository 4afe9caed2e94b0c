import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { transformSync } from 'esbuild';
import { root } from '../package/run.mjs';
import { readPage } from './pages.mjs';

/** The snippets of a page whose first line is a file's name (`// api.ts`), by that name. */
export const filesOf = (page) =>
  readPage(page).blocks.flatMap(({ code }) => {
    const name = /^\/\/ ([\w.-]+\.ts)\n/.exec(code)?.[1];
    return name ? [[name, code]] : [];
  });

/** Imports such a snippet, with `https://api.example.com` replaced by a server of the test's. */
export function load(page, wanted, origin = '') {
  // Inside the package, where 'hawser' resolves through `exports` to dist/.
  const folder = join(
    root,
    'test/integration/docs/generated',
    page.replace(/\W/g, '-'),
    origin.replace(/\W/g, ''),
  );
  const pathOf = (name) => join(folder, name.replace(/ts$/, 'js'));
  mkdirSync(folder, { recursive: true });
  for (const [name, source] of filesOf(page)) {
    const { code } = transformSync(source, { loader: 'ts', target: 'node20' });
    writeFileSync(pathOf(name), code.replaceAll('https://api.example.com', origin));
  }
  return import(pathToFileURL(pathOf(wanted)));
}
